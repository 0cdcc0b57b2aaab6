// Plain C++: a loop may write a variable that a `using` in its body makes visible.
// flags: -O2
#include <cstdio>
namespace stats { int hits; }
int main() {
    for (int i = 0; i < 3; ++i) {
        using namespace stats;
        hits += i;
    }
    std::printf("%d\n", stats::hits); //> 3
}
