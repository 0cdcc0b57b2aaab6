// Formats numbers and strings with {fmt}.
#include "work.h"

#include <fmt/format.h>
#include <iterator>
#include <string>

unsigned long work(int round) {
    const char* const names[] = {"bolt", "washer", "hexagonal nut", "spring"};
    fmt::memory_buffer page;
    for (int i = 0; i < 2500; ++i) {
        const std::string label = fmt::format("{}-{:04}", names[i % 4], i + round);
        fmt::format_to(std::back_inserter(page), "{:<20} {:>8} {:#010x} {:10.3f} {} {}\n", label, i * 37, i * 4099,
                       i * 0.37, 1.0 / (i + 1), i % 2 == 0);
    }
    return std::hash<std::string>{}(fmt::to_string(page));
}
