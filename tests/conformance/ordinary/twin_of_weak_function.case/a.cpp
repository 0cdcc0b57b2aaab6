// Plain C++: a loop calls the override of a weak function, not the default.
// flags: -O2
#include <cstdio>
int ticks;
__attribute__((weak)) void on_tick() { ticks += 1; }
int main() {
    for (int i = 0; i < 3; ++i) on_tick();
    std::printf("%d\n", ticks); //> 300
}
