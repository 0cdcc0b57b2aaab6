// A JSON value is a foreign object whose subscript inserts, which a source must not do.
#include "watch.h"
#include <algorithm>
#include <nlohmann/json.hpp>

using nlohmann::json;

int main() {
    json config = {{"volume", 1}, {"window", {{"width", 10}}}}, list = {3, 1, 2};
    SEEN("key", config["volume"].get<int>(), config["volume"] = 2);                           //> key: 1 2
    SEEN("nested key", config["window"]["width"].get<int>(), config["window"]["width"] = 20); //> nested key: 10 20
    SEEN("whole by nested key", config.dump().size(), config["window"]["width"] = 3000); //> whole by nested key: 34 36
    SEEN("replaced parent", config["window"]["width"].get<int>(), config["window"] = {{"width", 40}});
    //> replaced parent: 3000 40
    json& kept = config["volume"];
    SEEN("kept reference", config.at("volume").get<int>(), kept = 3);                           //> kept reference: 2 3
    SEEN("update", config.value("volume", 0), config.update({{"volume", 4}}));                  //> update: 3 4
    SEEN("JSON pointer", config.value("volume", 0), config[json::json_pointer("/volume")] = 5); //> JSON pointer: 4 5
    RUNS("erase counts once", config, config.erase("window"));                                  //> erase counts once: 1
    RUNS("const calls do not count", config, config.contains("x"), config.dump()); //> const calls do not count: 0
    int volume = 0;
    SEEN("get_to", volume, config["volume"].get_to(volume));                                   //> get_to: 0 5
    SEEN("range-for", list[1].get<int>(), for (json& item : list) item = item.get<int>() * 2); //> range-for: 1 2
    SEEN("algorithm", list[0].get<int>(), std::sort(list.begin(), list.end()));                //> algorithm: 6 2
    SEEN("push_back", list.size(), list.push_back(8));                                         //> push_back: 3 4
    SEEN("moved from", list.is_null(), json taken = std::move(list));                          //> moved from: 0 1

    int height = -1, third = -1;
    list = json::array();
    height := config["window"]["height"].get<int>();
    third := list[2].get<int>();
    show("sources do not insert", config.size(), list.size(), height, third); //> sources do not insert: 1 0 -1 -1
    config["window"] = {{"height", 6}};
    list = {1, 2, 7};
    show("sources wake", height, third); //> sources wake: 6 7
}
