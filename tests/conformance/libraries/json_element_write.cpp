// A write to an element of a JSON value, old or new, modifies the whole once.
#include <cstdio>
#include <nlohmann/json.hpp>
int main() {
    nlohmann::json config = {{"volume", 1}};
    int volume = 0, saves = 0;
    volume := config.value("volume", 0);
    config :=: ++saves;
    config["volume"] = 2;
    std::printf("%d %d\n", volume, saves);  //> 2 1
    config["added"] = 1;
    std::printf("%d\n", saves);  //> 2
}
