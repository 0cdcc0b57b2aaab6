// Following a source never modifies it: an erased key stays away, and a cleared array stays empty.
#include <cstdio>
#include <nlohmann/json.hpp>
int main() {
    nlohmann::json config = {{"volume", 1}}, list = {1, 2, 3}, a, b;
    a := config["volume"];
    b := list[2];
    config.erase("volume");
    list.clear();
    std::printf("%s %s\n", config.dump().c_str(), list.dump().c_str());  //> {} []
}
