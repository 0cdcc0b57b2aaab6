// Keeps the filter that barriers read. They read it without the lock: what another thread changes can only
// concern storage that this thread is not writing. Callers hold the lock.
#pragma once

#include "../prelude/filter.h"
#include "shared.h"

#include <cstring>
#include <sys/mman.h>
#include <sys/resource.h>

#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
#define HCPP_UNSYNCHRONIZED __attribute__((no_sanitize("thread"), noinline)) inline
#else
#define HCPP_UNSYNCHRONIZED [[gnu::always_inline]] inline
#endif

namespace hcpp::core {

// So large that two addresses of a program seldom share a slot. It is mapped for reading, which takes no memory.
// Barriers in another thread could pair the old mask with the new filter, so a program with threads keeps the first.
inline void enlarge_filter() {
    std::uint64_t slots = sizeof(void*) == 8 ? most_slots : 1U << 24;
    rlimit limit{};
    while (getrlimit(RLIMIT_AS, &limit) == 0 && slots > limit.rlim_cur / 16) slots /= 2;
    for (; slots >= filter_chunk && single_threaded(); slots /= 2) {
        const std::size_t size = slots + slots / 256 + 2 * filter_chunk;
        void* memory = mmap(nullptr, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (memory == MAP_FAILED) continue;
        madvise(memory, size, MADV_DONTDUMP);
        madvise(memory, size, MADV_NOHUGEPAGE);
        // A function that is running may have an anchor in the old one.
        std::memset(hcpp_hub.filter, 0xff, hcpp_first_slots + hcpp_repeated_slots);
        hcpp_hub.filter = static_cast<hcpp_slot*>(memory);
        hcpp_hub.slot_mask = hcpp_slot_mask{static_cast<std::size_t>(slots - 1)};
        return;
    }
}

// Needs no lock.
inline bool may_be_watched(Range range) {
    asm volatile("" ::: "memory"); // the test reads the slots as a wider type than they are written
    return range.size() != 0 && rt::hits_filter(bytes_at(range.begin), range.size());
}

inline std::size_t slot_mask() { return static_cast<std::size_t>(hcpp_hub.slot_mask); }

inline void make_writable(const hcpp_slot* slot) {
    const std::size_t chunk = static_cast<std::size_t>(slot - hcpp_hub.filter) / filter_chunk;
    if (slot_mask() < hcpp_first_slots || shared().writable_chunks[chunk]) return;
    if (mprotect(hcpp_hub.filter + chunk * filter_chunk, filter_chunk, PROT_READ | PROT_WRITE) != 0)
        fail("out of memory");
    shared().writable_chunks[chunk] = true;
}

// Before the first watch on a page.
HCPP_UNSYNCHRONIZED void open_page_in_filter(Address page) {
    make_writable(rt::slots_at(page));
    make_writable(hcpp_hub.filter + slot_mask() + 1);
    make_writable(rt::page_flag(page));
    *rt::page_flag(page) = hcpp_slot{1};
}

HCPP_UNSYNCHRONIZED void count_in_filter(Address address, int change) {
    const std::size_t index = address >> hcpp_filter_shift & slot_mask();
    hcpp_slot* const slot = hcpp_hub.filter + index;
    // A full slot has lost count, so it stays full.
    if (*slot != hcpp_slot{0xff}) *slot = static_cast<hcpp_slot>(static_cast<int>(*slot) + change);
    if (rarely(index < hcpp_repeated_slots)) slot[slot_mask() + 1] = *slot;
}

} // namespace hcpp::core
