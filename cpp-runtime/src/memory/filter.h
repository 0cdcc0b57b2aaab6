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
        char* memory = map_table(slots + slots / 128 + table_chunk);
        if (!memory) continue;
        // A function that is running may have an anchor in the old one.
        std::memset(hcpp_hub.filter, 0xff, hcpp_first_slots + hcpp_repeated_slots);
        hcpp_hub.filter = reinterpret_cast<hcpp_slot*>(memory);
        hcpp_hub.slot_mask = hcpp_slot_mask{static_cast<std::size_t>(slots - 1)};
        return;
    }
}

constexpr Address word_size = Address{1} << hcpp_filter_shift, page_size = Address{1} << hcpp_page_shift,
                  zone_size = Address{1} << hcpp_zone_shift;

inline std::size_t slot_mask() { return static_cast<std::size_t>(hcpp_hub.slot_mask); }

inline hcpp_slot* zone_flag(Address address) {
    const std::size_t slots = slot_mask() + 1, zone = (address / word_size & slot_mask()) / (zone_size / word_size);
    return rt::page_flag(0) + slots / (page_size / word_size) + zone;
}

// ---- Tests, which need no lock ----

// The first address from `at` on whose page has ever had a watch, or else `end`.
HCPP_HOT Address skip_unwatched_pages(Address at, Address end) {
    while (at < end && !rt::hits_page(at)) {
        const Address step = *zone_flag(at) == hcpp_slot{}                          ? zone_size
                             : !rt::any_of<8>(rt::page_flag(at & -(8 * page_size))) ? 8 * page_size
                                                                                    : page_size;
        at = std::min((at | (step - 1)), end - 1) + 1;
    }
    return at;
}

// For a range within one page.
HCPP_HOT bool hits_slots(Range range) {
    const hcpp_slot* slots = rt::slots_at(range.begin);
    std::size_t count = (range.end - 1) / word_size - range.begin / word_size + 1;
    for (; count > 32; count -= 32, slots += 32)
        if (rt::any_of<32>(slots)) return true;
    for (; count > 8; count -= 8, slots += 8)
        if (rt::any_of<8>(slots)) return true;
    return rt::any_of<8>(slots) << 8 * (8 - count) != 0;
}

HCPP_APART bool hits_long_range(const void* storage, std::size_t size) {
    constexpr std::size_t most_bytes = 1U << 28;
    if (size > most_bytes) return true;
    const Range range(storage, size);
    for (Address at = range.begin; (at = skip_unwatched_pages(at, range.end)) < range.end;) {
        const Range part(at, std::min(at | (page_size - 1), range.end - 1) + 1);
        if (hits_slots(part)) return true;
        at = part.end;
    }
    return false;
}

inline bool may_be_watched(Range range) {
    asm volatile("" ::: "memory"); // the test reads the slots as a wider type than they are written
    if (range.size() > rt::short_range) return hits_long_range(bytes_at(range.begin), range.size());
    return range.size() != 0 && rt::hits_short_range(range.begin, range.size());
}

// ---- Changes ----

// Before the first watch on a page.
HCPP_UNSYNCHRONIZED void open_page_in_filter(Address page) {
    const hcpp_slot* const written[] = {rt::slots_at(page), hcpp_hub.filter + slot_mask() + 1, rt::page_flag(page),
                                        zone_flag(page)};
    if (slot_mask() >= hcpp_first_slots)
        for (const hcpp_slot* slot : written) open_table(hcpp_hub.filter, shared().filter_chunks, slot);
    *rt::page_flag(page) = *zone_flag(page) = hcpp_slot{1};
}

// `count` is `hcpp_scalar_count` or `hcpp_region_count`.
template <int count> HCPP_UNSYNCHRONIZED void count_in_slot(Address address, int change) {
    const std::size_t index = address / word_size & slot_mask();
    hcpp_slot* const slot = hcpp_hub.filter + index;
    const int before = static_cast<int>(*slot), one = count & -count;
    // A count that is full has lost track, so it stays full.
    if ((before & count) != count) *slot = static_cast<hcpp_slot>(before + change * one);
    if (rarely(index < hcpp_repeated_slots)) slot[slot_mask() + 1] = *slot;
}

HCPP_HOT void count_scalar_in_filter(Address address, int change) { count_in_slot<hcpp_scalar_count>(address, change); }

// Changes eight slots at once. False if any of them is, or may become, a special case.
HCPP_UNSYNCHRONIZED bool count_in_eight_slots(Address address, int change) {
    const std::size_t index = address / word_size & slot_mask();
    std::uint64_t slots = 0;
    std::memcpy(&slots, hcpp_hub.filter + index, sizeof slots);
    if (index < hcpp_repeated_slots || (slots & rt::in_each_slot<0x80>) != 0) return false;
    slots += static_cast<std::uint64_t>(change) * rt::in_each_slot < hcpp_region_count & -hcpp_region_count > ;
    std::memcpy(hcpp_hub.filter + index, &slots, sizeof slots);
    return true;
}

// For a range within one page.
inline void count_region_in_filter(Range range, int change) {
    for (Address word = range.begin / word_size * word_size; word < range.end; word += word_size) {
        if (word + 7 * word_size < range.end && count_in_eight_slots(word, change))
            word += 7 * word_size;
        else
            count_in_slot<hcpp_region_count>(word, change);
    }
}

} // namespace hcpp::core
