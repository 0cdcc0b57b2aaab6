// Followed functions read through overrides, templates and library types, and may throw.
#include <algorithm>
#include <array>
#include <cstdio>
#include <deque>
#include <hcpp.h>
#include <list>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <thread>
#include <variant>
#include <vector>
struct Shape {
    virtual ~Shape() = default;
    [[hcpp::follow]] virtual double area() const = 0;
};
struct Square : Shape {
    double side = 1;
    double area() const override { return side * side; }
};
struct Group : Shape {
    std::list<std::shared_ptr<Shape>> parts;
    double area() const override {
        double sum = 0;
        for (auto& p : parts) sum += p->area();
        return sum;
    }
};
template <class T> struct [[hcpp::follow]] Box {
    std::variant<std::monostate, T> held;
    T get(T fallback) const {
        if (auto* p = std::get_if<T>(&held)) return *p;
        return fallback;
    }
};
std::map<std::string, std::array<int, 2>> scores;
[[hcpp::follow]] int best() {
    int top = 0;
    for (const auto& [name, pair] : scores) top = std::max({top, pair[0], pair[1]});
    return top;
}
int divisor = 1;
[[hcpp::follow]] int divided(int n) {
    if (divisor == 0) throw std::domain_error("0");
    return n / divisor;
}
char buffer[8] = "ab";
[[hcpp::follow]] std::size_t length() { return std::string_view(buffer).size(); }
struct Flags {
    unsigned on : 1;
    int level;
} flags{};
int mode;
[[hcpp::follow]] int pick() {
    switch (mode) {
    case 0:
        return 0;
    default:
        return flags.level;
    }
}
std::set<int> chosen;
[[hcpp::follow]] bool is_chosen(int n) { return chosen.count(n); }
int main() {
    Group g;
    double area = 0;
    area := g.area();
    auto s = std::make_shared<Square>();
    auto inner = std::make_shared<Group>();
    g.parts.push_back(inner);
    inner->parts.push_back(s);
    g.parts.push_back(s);
    s->side = 3;
    std::printf("%g\n", area); //> 18
    g.parts.pop_front();
    inner.reset();
    s->side = 2;
    std::printf("%g\n", area); //> 4
    Box<std::string> box;
    std::string text;
    text := box.get("none");
    box.held = std::string("x");
    std::get<1>(box.held) += "y";
    std::printf("%s\n", text.c_str()); //> xy
    int top = 0;
    top := best();
    hcpp::changed(best()) ?? std::printf("best %d\n", top);
    scores["a"][1] = 4; //> best 4
    hcpp::batch([&] {
        scores["b"] = {9, 1};
        scores.erase("b");
    });
    scores.clear(); //> best 0
    int n = 8, q = 0;
    q := divided(n);
    try {
        divisor = 0;
    } catch (const std::domain_error&) {
        std::puts("thrown");
    } //> thrown
    divisor = 4;
    std::printf("%d\n", q); //> 2
    std::size_t len = 0;
    len := length();
    std::snprintf(buffer, sizeof buffer, "hello");
    std::printf("%zu\n", len); //> 5
    int picked = 0;
    picked := pick();
    mode = 1;
    flags = {1, 6};
    std::printf("%d\n", picked); //> 6
    bool is = false;
    is := is_chosen(3);
    std::thread([] { chosen.insert(3); }).join();
    std::printf("%d\n", is); //> 1
}
