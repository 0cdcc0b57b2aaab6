// Usage: PROGRAM [int|kinds|million [ROUNDS]]
// Starts the bystanders, and prints `work nanoseconds checksum`. `callgrind --instr-atstart=no` counts the same part.
#include "../harness.h"
#include "bystanders.h"
#include "work.h"

#include <cstdlib>
#include <string_view>
#include <valgrind/callgrind.h>

#ifdef __HCPP__
constexpr bool has_constructs = true;
#else
constexpr bool has_constructs = false;
#endif

int main(int argc, char** argv) {
    const std::string_view watched = argc > 1 ? argv[1] : "kinds";
    const int rounds = argc > 2 ? std::atoi(argv[2]) : 100;
    if (argc > 3 || rounds < 1 || (watched != "int" && watched != "kinds" && watched != "million")) {
        std::fprintf(stderr, "usage: %s [int|kinds|million [ROUNDS]]\n", argv[0]);
        return 2;
    }
    if (watched != "int") add_bystanders(watched == "million" ? 1'000'000 / constructs_per_bystander : 1);

    unsigned long checksum = work(0);
    const double time = nanoseconds([&] {
        CALLGRIND_START_INSTRUMENTATION;
        for (int round = 1; round <= rounds; ++round) checksum = checksum * 31 + work(round);
        CALLGRIND_STOP_INSTRUMENTATION;
    });
    report("work", time, static_cast<long>(checksum >> 1));

    if (has_constructs && !bystanders_react()) {
        std::fputs("a bystander's construct did not react\n", stderr);
        return 1;
    }
}
