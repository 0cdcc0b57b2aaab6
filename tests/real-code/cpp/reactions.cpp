#include "reactions.h"

#include <atomic>
#include <cstdio>

static std::atomic<long> reactions;

void count_reaction() noexcept { ++reactions; }

[[gnu::destructor]] static void write_tally() {
    if (std::FILE* file = std::fopen("reactions.txt", "w")) {
        std::fprintf(file, "%ld\n", reactions.load());
        std::fclose(file);
    }
}
