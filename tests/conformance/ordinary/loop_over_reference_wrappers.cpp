// A write through the variable of a range-for is seen, also if that is converted from the element.
// flags: -O2
#include <cstdio>
#include <functional>
#include <vector>
struct Unit { int hp = 10; };
Unit a, b;
int total;
total := a.hp + b.hp;
int main() {
    std::vector<std::reference_wrapper<Unit>> selected{a, b};
    for (Unit& unit : selected) unit.hp -= 3;
    std::printf("%d\n", total); //> 14
}
