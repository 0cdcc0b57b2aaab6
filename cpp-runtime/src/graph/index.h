// Finds cells by address. A flat table has a chain of scalars for each word, and of spans for each line,
// modulo its size. Callers hold the lock, except where noted.
#pragma once

#include "../memory/filter.h"
#include "records.h"

namespace hcpp::core {

constexpr Address line_size = 256;

inline std::size_t word_of(Address address) { return address / word_size & places.word_mask; }
inline Ref& scalars_at(Address address) { return places.scalars[word_of(address)]; }
inline Ref& spans_at(Address address) { return places.spans[word_of(address) / (line_size / word_size)]; }
// The last byte of the page that was last opened here, or zero.
inline Address& page_at(Address address) { return places.pages[word_of(address) / (page_size / word_size)]; }

inline void reserve_index() {
    std::uint64_t words = within_limit(sizeof(void*) == 8 ? 1U << 28 : 1U << 22, 128);
    char* table = nullptr;
    while (words >= table_chunk / 64 && !(table = map_table(words * 5))) words /= 2;
    if (!table) fail("out of address space");
    places.scalars = reinterpret_cast<Ref*>(table);
    places.spans = places.scalars + words;
    places.pages = reinterpret_cast<Address*>(places.spans + words / (line_size / word_size));
    places.word_mask = words - 1;
}

HCPP_APART void open_page(Address address) {
    if (std::uint64_t{address} >> 48) fail("storage above the 48-bit address space cannot be watched");
    const void* const written[] = {&scalars_at(address), &spans_at(address), &page_at(address)};
    for (const void* slot : written) open_table(places.scalars, shared().index_chunks, slot);
    if (page_at(address) == 0) shared().used_pages.push_back(static_cast<unsigned>(&page_at(address) - places.pages));
    page_at(address) = address | (page_size - 1);
    open_page_in_filter(address);
}

inline bool is_page_open(Address address) { return page_at(address) == (address | (page_size - 1)); }

// Before a cell or span is put at `address`.
HCPP_HOT void prepare_page(Address address) {
    if (rarely(!is_page_open(address))) open_page(address);
}

// ---- Chains ----

template <class Record> HCPP_HOT void link(Ref& head, Record& added) {
    added.next = std::exchange(head, ref_of(added));
}

template <class Record> HCPP_HOT void unlink(Ref& head, const Record& removed) {
    Ref* link = &head;
    for (; &record<Record>(*link) != &removed; link = &record<Record>(*link).next) HCPP_ASSERT(*link != 0);
    *link = removed.next;
}

// ---- Scans ----

inline bool is_in_one_line(Range range) { return range.size() != 0 && (range.begin ^ (range.end - 1)) < line_size; }

// Visits what overlaps `range`, in the chains of the addresses `slots`. If those are the range's own, the filter
// shows which chains of scalars to skip.
template <bool is_filtered, class OnScalar, class OnSpan>
HCPP_HOT void scan_slots(Range slots, Range range, OnScalar& on_scalar, OnSpan& on_span) {
    if constexpr (!std::is_same_v<OnScalar, std::nullptr_t>) {
        for (Address word = slots.begin / word_size * word_size; word < slots.end; word += word_size) {
            if (is_filtered && !(rt::any_of<8>(rt::slots_at(word)) & rt::in_each_slot<hcpp_scalar_count>)) {
                word += 7 * word_size;
                continue;
            }
            for (Ref ref = scalars_at(word); ref != 0; ref = cell_at(ref).next)
                if (extent_of(cell_at(ref)).overlaps(range)) on_scalar(cell_at(ref));
        }
    }
    for (Address line = slots.begin / line_size * line_size; line < slots.end; line += line_size)
        for (Ref ref = spans_at(line); ref != 0; ref = record<Span>(ref).next)
            if (record<Span>(ref).range.overlaps(range)) on_span(record<Span>(ref));
}

// Visits each scalar cell and each span that overlaps `range`.
template <class OnScalar, class OnSpan> void scan(Range range, OnScalar on_scalar, OnSpan on_span) {
    if (range.size() <= 2 * word_size && is_in_one_line(range))
        return scan_slots<false>(range, range, on_scalar, on_span);
    constexpr std::size_t few_zones = 256;
    range.end = static_cast<Address>(std::min<std::uint64_t>(range.end, std::uint64_t{1} << 48));
    const Vector<unsigned>& used = shared().used_pages;
    // A very wide range is looked for in the pages that have been used, and not the other way round.
    if (rarely(range.begin < range.end && range.size() / zone_size >= few_zones &&
               range.size() / page_size >= used.size())) {
        for (std::size_t page = 0; page != used.size(); ++page) // NOLINT(modernize-loop-convert): it may grow
            scan_slots<false>(Range(bytes_at(used[page] * page_size), page_size), range, on_scalar, on_span);
        return;
    }
    asm volatile("" ::: "memory"); // as in `may_be_watched`
    for (Address at = range.begin; (at = skip_unwatched_pages(at, range.end)) < range.end;) {
        const Range slots(at, std::min(at | (page_size - 1), range.end - 1) + 1);
        scan_slots<true>(slots, range, on_scalar, on_span);
        at = slots.end;
    }
}

template <class Visit> HCPP_HOT void scan_spans(Range range, Visit visit) {
    std::nullptr_t no_scalars = nullptr;
    is_in_one_line(range) ? scan_slots<false>(range, range, no_scalars, visit) : scan(range, no_scalars, visit);
}

// A region is visited once for each of its spans in `range`.
template <class Visit> void scan_cells(Range range, Visit visit) {
    scan(range, [&](Cell& cell) { visit(cell); }, [&](Span& span) { visit(cell_at(span.cell)); });
}

inline Range everywhere() { return {Address{0}, ~Address{0}}; }
inline Range byte_at(Address address) { return {address, address + 1}; }

// For a range within one line.
inline bool has_overlap(Range line) {
    bool found = false;
    const auto note = [&](auto&) { found = true; };
    scan_slots<false>(line, line, note, note);
    return found;
}

// Looks at ever larger pieces, so that a large range full of cells is cheap.
inline bool any_cell_in(Range range) {
    if (is_in_one_line(range)) return has_overlap(range);
    bool found = false;
    for (Address size = 4 * word_size; range.size() != 0 && !found; size *= 4) {
        const Range step(range.begin, range.begin + std::min(size, range.size()));
        if (may_be_watched(step)) scan_cells(step, [&](Cell&) { found = true; });
        range.begin = step.end;
    }
    return found;
}

// Whether `address` is in the region, or in storage that it owns.
inline bool covers(const Cell& region, Address address) {
    bool found = false;
    scan_spans(byte_at(address), [&](Span& span) { found |= span.cell == ref_of(region); });
    return found;
}

} // namespace hcpp::core
