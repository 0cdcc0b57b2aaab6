// `operator=(double)` of a trivially copyable class is one modification.
#include <cstdio>
struct Celsius { double v = 0; Celsius& operator=(double to) { v = to; return *this; } };
Celsius t;
int runs;
t :=: ++runs;
int main() {
    t = 21.5;
    std::printf("%d\n", runs); //> 1
}
