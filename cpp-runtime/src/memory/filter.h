// Keeps the filter that barriers read. They read it without the lock: what another thread changes can only
// concern storage that this thread is not writing. Callers hold the lock.
#pragma once

#include "../../prelude/filter.h"
#include "mapping.h"

namespace hcpp::core {

// So large that two addresses of a program seldom share a slot. Barriers in another thread could pair the old
// mask with the new filter, so a program with threads keeps the first.
inline void enlarge_filter() {
    std::uint64_t slots = within_limit(sizeof(void*) == 8 ? 1ULL << 32 : 1U << 24, 16);
    for (; slots >= table_chunk && single_threaded(); slots /= 2) {
        char* memory = map_table(slots + slots / 256 + table_chunk);
        if (!memory) continue;
        // A function that is running may have an anchor in the old one.
        std::memset(hcpp_hub.filter, 0xff, hcpp_first_slots + hcpp_repeated_slots);
        hcpp_hub.filter = reinterpret_cast<hcpp_slot*>(memory);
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

// Before the first watch on a page.
HCPP_UNSYNCHRONIZED void open_page_in_filter(Address page) {
    const hcpp_slot* const written[] = {rt::slots_at(page), hcpp_hub.filter + slot_mask() + 1, rt::page_flag(page)};
    if (slot_mask() >= hcpp_first_slots)
        for (const hcpp_slot* slot : written) open_table(hcpp_hub.filter, shared().filter_chunks, slot);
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
