// Parses and dumps a document with nlohmann-json.
#include "work.h"

#include <nlohmann/json.hpp>

static std::string items() {
    nlohmann::json document;
    for (int i = 0; i < 500; ++i)
        document.push_back({{"id", i},
                            {"name", "item number " + std::to_string(i)},
                            {"price", i * 0.37},
                            {"tags", {"red", "green", nullptr, i % 2 == 0}},
                            {"size", {{"w", i % 97}, {"h", i % 89}}}});
    return document.dump();
}

unsigned long work(int round) {
    static const std::string text = items();
    nlohmann::json document = nlohmann::json::parse(text);
    document[0]["id"] = round;
    return std::hash<std::string>{}(document.dump());
}
