// Plain C++: a call in a loop finds its overload, also in an unnamed namespace.
// flags: -O2
#include <cstdio>
double total;
static void add(int n) { total += n; }
namespace { void add(double x) { total += x; } }
int main() {
    for (int i = 0; i < 2; ++i) { add(1); add(0.5); }
    std::printf("%g\n", total); //> 3
}
