// A namespace construct on thread_local variables works on every thread, or is refused.
// flags: -pthread
#include <cstdio>
#include <thread>
thread_local int depth, indent;
indent := depth * 4; // may refuse
int main() {
    std::thread([] { depth = 2; std::printf("%d\n", indent); }).join(); //> 8
}
