// Parses, queries, edits and saves a document. Constructs: on a result, on a handle, on the text, and in the allocator.
#include "pugixml.hpp"
#include <cstdio>
#include <string>
#ifdef __HCPP__
#include <hcpp.h>
#endif

struct Writer : pugi::xml_writer {
    std::string text;
    void write(const void* data, size_t size) override { text.append(static_cast<const char*>(data), size); }
};

int main() {
    Writer saved;
    saved.text = "<stock>";
    for (int item = 0; item < 2000; ++item)
        saved.text += "<item id='" + std::to_string(item) + "' price='" + std::to_string(item * 37 % 101) +
                      "'><name>Bolt &amp; nut</name><note>Sold by the dozen, in boxes</note></item>";
    saved.text += "</stock>";

    pugi::xml_document document;
    pugi::xml_parse_result parsed;
    pugi::xml_node selected;
#ifdef __HCPP__
    bool is_valid = false;
    size_t length = 0;
    int selections = 0;
    is_valid := parsed.status == pugi::status_ok;
    length := saved.text.size();
    selected :=: ++selections;
#endif
    double total = 0;
    for (int round = 0; round < 12; ++round) {
        parsed = document.load_string(saved.text.c_str());
        for (const pugi::xpath_node& found : document.select_nodes("//item[@price > 60 and contains(name, 'nut')]"))
            found.node().attribute("price").set_value(found.node().attribute("price").as_int() - 7);
        total += pugi::xpath_query("sum(//item/@price)").evaluate_number(document);
        selected = document.first_child().append_child("item");
        selected.append_attribute("price") = round;
        saved.text.clear();
        document.save(saved);
#ifdef __HCPP__
        if (!is_valid || length != saved.text.size() || selections <= round) return 1;
#endif
    }
    std::printf("result %.0f %zu\n", total, saved.text.size());
}
