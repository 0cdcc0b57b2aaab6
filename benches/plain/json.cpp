// Parses and dumps a document. `run` copies nlohmann-json out of the system path, so that it is tracked.
#include "../harness.h"
#include "bystanders.h"

#include <nlohmann/json.hpp>

int main() {
    nlohmann::json document;
    for (int i = 0; i < 2000; ++i)
        document.push_back({{"id", i},
                            {"name", "item number " + std::to_string(i)},
                            {"price", i * 0.37},
                            {"tags", {"red", "green", nullptr, i % 2 == 0}},
                            {"size", {{"w", i % 97}, {"h", i % 89}}}});
    const std::string text = document.dump();
    measure("json", 10, [&](int) { return nlohmann::json::parse(text).dump().size(); });
}
