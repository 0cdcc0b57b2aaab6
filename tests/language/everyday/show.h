#pragma once
#include <cstdio>
#include <type_traits>

template <class Value> void print_value(Value value) {
    if constexpr (std::is_pointer_v<Value>)
        std::printf(" %s", value);
    else
        std::printf(" %.10g", static_cast<double>(value));
}

// Prints "label: value value ...". It flushes, so that a crash leaves the earlier lines.
template <class... Values> void show(const char* label, Values... values) {
    std::printf("%s:", label);
    (print_value(values), ...);
    std::puts("");
    std::fflush(stdout);
}
