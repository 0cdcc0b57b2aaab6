// hcpp::changed, previous and became.
// no warnings
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <hcpp.h>
#include <memory>
#include <string>
#include <vector>

void values() {
    std::string name = "a";
    double level = NAN;
    std::vector<bool> bits{false};
    hcpp::changed(name) ?? std::printf("%s to %s\n", hcpp::previous(name).c_str(), name.c_str());
    hcpp::changed(level) ?? std::printf("level %g\n", level);
    hcpp::changed(bits[0]) ?? std::printf("bit was %d\n", hcpp::previous(bits[0]));
    name = "a";
    name += "b"; //> a to ab
    level = NAN;
    level = 0.0;    //> level 0
    level = -0.0;   //> level -0
    bits[0] = true; //> bit was 0
}

void every_value_is_updated() {
    int a = 0, b = 0;
    bool on = false;
    on && (hcpp::changed(a) || hcpp::changed(b)) ?? std::printf("%d %d\n", hcpp::previous(a), hcpp::previous(b));
    a = 1;
    on = true;
    hcpp::batch([&] { a = 2, b = 5; }); //> 1 0
    b = 5;
    b = 6; //> 2 5
}

void dormancy_and_recursion() {
    int x = 3, n = 0, *p = nullptr;
    hcpp::changed(*p) ?? std::printf("now %d\n", *p);
    p = &x; //> now 3
    p = nullptr;
    p = &x;
    hcpp::changed(n) ?? {
        if (n < 2) ++n;
        std::printf("from %d\n", hcpp::previous(n));
    }
    n = 1; //> from 1
           //> from 0
}

template <class T> struct Field {
    T value{};
    int edits = 0;
    hcpp::changed(value) ?? edits += hcpp::previous(value) != value;
};

struct Enemy {
    int id, hp;
    hcpp::became(hp <= 0) ?? std::printf("%d died\n", id);
    hcpp::changed(id) ?? std::printf("%d is %d\n", hcpp::previous(id), id);
};

void objects() {
    std::vector<Field<std::string>> fields(3);
    fields[0].value = "b", fields[1].value = "a";
    std::sort(fields.begin(), fields.end(), [](auto& a, auto& b) { return a.value < b.value; });
    fields.emplace(fields.begin());
    std::printf("%d %d %d\n", fields[1].edits, fields[2].edits, fields[3].edits); //> 0 1 1

    std::vector<Enemy> all{{1, 5}, {2, 5}};
    all[0].hp = 0; //> 1 died
    std::swap(all[0], all[1]);
    std::reverse(all.begin(), all.end());
    Enemy copy = all[0];
    all[1] = copy; //> 1 died
                   //> 2 is 1
    all[1].hp = 1;
    hcpp::batch([&] {
        all[1].hp = 0;
        all.reserve(50);
    }); //> 1 died
}

struct Doomed {
    std::unique_ptr<Doomed>* owner;
    std::string state = "alive";
    hcpp::changed(state) ?? {
        const std::string before = hcpp::previous(state);
        owner->reset();
        std::puts(before.c_str());
    }
};

void ending_itself() {
    std::unique_ptr<Doomed> doomed;
    doomed.reset(new Doomed{&doomed});
    doomed->state = "gone"; //> alive
}

int main() {
    values();
    every_value_is_updated();
    dormancy_and_recursion();
    objects();
    ending_itself();
}
