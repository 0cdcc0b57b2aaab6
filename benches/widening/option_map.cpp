#include <cstdio>
#include <hcpp.h>
#include <map>
#include <string>
struct Option {
    std::string text = "0";
    operator int() const { return std::stoi(text); }
};
std::map<std::string, Option> options;
template <bool Root> void search() { std::printf("%d\n", int(options["Hash"])); }
int main() {
    options["Hash"];
    hcpp::changed(int(options["Hash"])) ?? std::printf("%d\n", int(options["Hash"]));
    options["Hash"].text = "32"; //> 32
}
