// In a template or generic lambda, foreign code may write an argument that is itself a call.
#include <cstdio>
#include <utility>
#include <vector>
std::vector<int> v{1, 2, 3};
int head;
head := v[0];
template <class C> void swap_ends(C& c) { std::swap(c.front(), c.back()); }
int main() {
    swap_ends(v);
    std::printf("%d\n", head); //> 3
    [](auto& c) { std::swap(c.at(0), c.at(1)); }(v);
    std::printf("%d\n", head); //> 2
}
