// A variant in an unordered map, static members, and a table of setters.
#include <functional>
#include <iostream>
#include <string>
#include <tuple>
#include <unordered_map>
#include <variant>

using Value = std::variant<int, std::string>;

struct App {
    static inline std::unordered_map<std::string, Value> settings;
    static inline int width = 0, height = 0;
};

std::string describe(const Value& value) {
    return value.index() == 0 ? std::to_string(std::get<int>(value)) : std::get<std::string>(value);
}

std::string key = "theme", shown = "none";
shown := describe(App::settings.at(key));
shown :=: std::cout << key << " is " << shown << '\n';
App::width < App::height ?? std::cout << "portrait\n";

int main() {
    App::settings["size"] = 12;
    App::settings.insert({"theme", "dark"});             //> theme is dark
    key = "size";                                        //> size is 12
    std::get<int>(App::settings["size"]) += 2;           //> size is 14
    App::settings["size"].emplace<std::string>("large"); //> size is large
    std::tie(App::width, App::height) = std::pair(3, 4); //> portrait
    std::function<void(int)> set_width = [](int value) { App::width = value; };
    set_width(9);
    std::swap(App::width, App::height); //> portrait
}
