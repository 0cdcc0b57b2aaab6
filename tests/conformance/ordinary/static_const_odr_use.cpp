// Plain C++: a template may pass by value a `static const` member that has no definition.
// flags: -O0
#include <cstdio>
struct Vec3 { static const int dimensions = 3; };
template <class V, class F> void report(V& v, F f) { f(v.dimensions); }
int main() {
    Vec3 v;
    report(v, [](int n) { std::printf("%d\n", n); }); //> 3
}
