// Parses, walks and prints a document with tinyxml2.
#include "work.h"

#include <cstring>
#include <string>
#include <tinyxml2.h>

static std::string catalog() {
    std::string text = "<?xml version=\"1.0\"?>\n<catalog>\n";
    for (int i = 0; i < 700; ++i) {
        const std::string id = std::to_string(i);
        text += "  <book id=\"" + id + "\" language=\"en\">\n    <title>Volume " + id + " &amp; its notes</title>\n";
        text += "    <!-- in stock -->\n    <author first=\"Ada\" last=\"Writer\"/>\n";
        text += "    <summary>A long account of <em>many</em> things, told in order.</summary>\n  </book>\n";
    }
    return text + "</catalog>\n";
}

static unsigned long walk(const tinyxml2::XMLElement* element) {
    unsigned long sum = std::strlen(element->Name()) + element->UnsignedAttribute("id");
    if (const char* text = element->GetText()) sum += std::strlen(text);
    for (auto* child = element->FirstChildElement(); child; child = child->NextSiblingElement()) sum += walk(child);
    return sum;
}

unsigned long work(int round) {
    static const std::string text = catalog();
    tinyxml2::XMLDocument document;
    document.Parse(text.c_str(), text.size());
    document.RootElement()->SetAttribute("edition", round);
    tinyxml2::XMLPrinter printer;
    document.Print(&printer);
    return walk(document.RootElement()) + printer.CStrSize();
}
