// A member function of an object that nothing watches costs the same whatever the object's size.
// flags: -O2
#include "growth.h"
#include <hcpp.h>
template <int bytes> struct Tables {
    char cells[bytes];
    int calls = 0;
    virtual ~Tables() {}
};
#define WORKER(Name, bytes)                                                                                            \
    struct Name : Tables<bytes> {                                                                                      \
        int left = 0;                                                                                                  \
        __attribute__((noinline)) void tick() {                                                                        \
            if (--left > 0) return;                                                                                    \
            left = 1024;                                                                                               \
            if (++calls > 1000) std::puts("many");                                                                     \
        }                                                                                                              \
    }
WORKER(Small, 64);
WORKER(Large, 8 << 20);
struct Limits {
    int depth;
} limits;
hcpp::changed(limits.depth) ?? std::puts("deep");
template <class Worker> Worker* worker;
template <class Worker> double cost() {
    worker<Worker> = new Worker;
    return ticks([] {
        for (int n = 0; n < 100000; ++n) worker<Worker>->tick();
    });
}
int main() {
    compare(0, 1, [](int large) { return large ? cost<Large>() : cost<Small>(); }); //> flat
}
