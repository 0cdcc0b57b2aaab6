// The files of this folder, joined, begin each generated file. The generator states the meaning
// of a function where it writes a call to it.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <hcpp.h>
#include <iterator>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

// All programs of an executable start and end, but if SEED names one, only that runs and prints.
inline bool is_chosen(int seed) {
    const char* chosen = std::getenv("SEED");
    return !chosen || std::atoi(chosen) == seed;
}

inline long digest(long number) { return number; }

inline long digest(const std::map<int, int>& entries) {
    long sum = 0;
    for (const auto& [key, value] : entries) sum += (key + 1) * value;
    return sum % 97;
}

template <class Range> auto digest(const Range& range) -> decltype(std::begin(range), 0L) {
    long sum = 0, weight = 0;
    for (const auto& element : range) sum += ++weight * digest(element);
    return sum % 97;
}

inline void put(long number) { std::printf("%ld,", number); }
inline void put(const std::pair<const int, int>& entry) { put(entry.second); }

template <class Range> auto put(const Range& range) -> decltype(void(std::begin(range))) {
    for (const auto& element : range) put(element);
}

#define PUT(variable) (std::fputs(" " #variable "=", stdout), put(variable))
