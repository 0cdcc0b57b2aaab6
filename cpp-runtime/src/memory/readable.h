// Whether storage may be read unasked. A correct program can keep a pointer to storage that is gone,
// so long as no construct evaluates through it.
#pragma once

#include "base.h"

#include <cerrno>
#include <unistd.h>

// Defined if the program has AddressSanitizer.
// NOLINTNEXTLINE(bugprone-reserved-identifier): the sanitizer's own name
extern "C" __attribute__((weak, visibility("default"))) void* __asan_region_is_poisoned(void*, std::size_t);

namespace hcpp::core {

inline bool is_poisoned(Range range) {
    return __asan_region_is_poisoned && __asan_region_is_poisoned(reinterpret_cast<void*>(range.begin), range.size());
}

// Remembers the last page asked about, as each question is a system call.
class Readability {
public:
    bool operator()(Range range) { return is_mapped(range.begin) && is_mapped(range.end - 1) && !is_poisoned(range); }

private:
    bool is_mapped(Address address) {
        const Address page = address / system_page * system_page;
        if (page != known_page) {
            unsigned char resident = 0;
            const int saved = errno;
            known_page = page;
            mapped = mincore(reinterpret_cast<void*>(page), 1, &resident) == 0;
            errno = saved;
        }
        return mapped;
    }

    Address system_page = static_cast<Address>(getpagesize());
    Address known_page = 1;
    bool mapped = false;
};

HCPP_APART bool is_readable(Range range) { return Readability()(range); }

inline Range stack_of_this_thread() {
    pthread_attr_t attributes;
    void* base = nullptr;
    std::size_t size = 0;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getstack(&attributes, &base, &size);
        pthread_attr_destroy(&attributes);
    }
    return {base, size};
}

} // namespace hcpp::core
