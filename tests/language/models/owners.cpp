// [[hcpp::owner]] and hcpp::Owner
// no warnings
#include <cstdio>
#include <hcpp.h>
#include <map>
#include <memory>
#include <string>

int count = 0, shown = 0;

void listen(hcpp::Owner& owner, std::string label, const int (&steps)[2]) {
    const int offsets[2] = {steps[0], steps[1]};
    [[hcpp::owner(owner)]] hcpp::changed(count) ?? std::printf("%s %d\n", label.c_str(), count + offsets[1]);
}

template <class T> void follow(hcpp::Owner* owner, T& target, const T* source) {
    [[hcpp::owner(*owner)]] target := *source;
}

struct Panel {
    int width = 1;
    std::map<std::string, int> sizes{{"a", 0}, {"b", 0}};
    hcpp::Owner layout;
    Panel() {
        const std::map<std::string, int> factors{{"a", 2}, {"b", 3}};
        for (auto [key, factor] : factors) {
            [[hcpp::owner(layout)]] sizes[key] := width * factor;
        }
    }
};

int main() {
    {
        hcpp::Owner owner;
        listen(owner, "a label that is too long to fit", {0, 10});
        count = 1; //> a label that is too long to fit 11
    }
    count = 2;

    int base = 5, other = 7;
    shown := base;
    hcpp::Owner owner;
    follow(&owner, shown, &other);
    other = 8;
    std::printf("%d\n", shown); //> 8
    owner.clear();
    std::printf("%d\n", shown); //> 5

    hcpp::Owner& once = owner;
    const std::string farewell = "this statement has cleared its own owner";
    [[hcpp::owner(once)]] count :=: {
        once.clear();
        std::puts(farewell.c_str());
    }
    count = 3; //> this statement has cleared its own owner
    count = 4;

    const auto panel = std::make_unique<Panel>();
    panel->width = 10;
    std::printf("%d %d\n", panel->sizes["a"], panel->sizes["b"]); //> 20 30
}
