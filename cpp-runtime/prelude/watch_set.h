// Ends a process whose parts were compiled against different watch sets, before any of their code runs.
#pragma once

#include "version.h"

namespace hcpp::rt {

// The program may declare these too, in its own way.
long write_to_file(int file, const void* bytes, hcpp_size size) __asm__("write");
[[noreturn]] void exit_at_once(int status) __asm__("_exit");

// g++ inlines nothing that it counts for coverage into a function that it does not count.
#define HCPP_UNCOUNTED __attribute__((no_profile_instrument_function))

HCPP_UNCOUNTED HCPP_INLINE void join_without_watch_set() {
    if (hcpp_hub.watch_set.refuse) hcpp_hub.watch_set.refuse(hcpp_hub.watch_set.error);
    hcpp_hub.watch_set.digest = ~0ULL;
}

__attribute__((cold)) inline void refuse_watch_set(const char* message) {
    constexpr char start[] = "hcpp: error: ";
    write_to_file(2, start, sizeof start - 1);
    write_to_file(2, message, __builtin_strlen(message));
    exit_at_once(127);
}

struct __attribute__((packed, may_alias)) Digits {
    unsigned long long high, low;
    char space;
};

// The message begins with `skipped` bytes that are for the link, and end with the set's digest. hcpp writes that into
// the finished object, so the back end must not fold it.
HCPP_UNCOUNTED HCPP_INLINE void join_watch_set(const char* message, hcpp_size skipped) {
    const auto* const digits = reinterpret_cast<const volatile Digits*>(message + skipped) - 1;
    const unsigned long long digest = digits->high * 16 + digits->low;
    if (hcpp_hub.watch_set.digest == digest) return;
    if (hcpp_hub.watch_set.digest != 0) refuse_watch_set(message + skipped);
    hcpp_hub.watch_set = {digest, message + skipped, refuse_watch_set};
}

} // namespace hcpp::rt
