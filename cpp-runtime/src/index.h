// Finds cells by address: a radix tree with a leaf for each page, behind the hub's filter.
// Callers hold the lock, except where noted. Leaves are never freed.
#pragma once

#include "filter.h"
#include "records.h"

namespace hcpp::core {

constexpr Address page_size = Address{1} << page_bits;
constexpr Address word_size = Address{1} << hcpp_filter_shift, line_size = 256;

struct Leaf {
    Ref scalars[page_size / word_size];
    Ref spans[page_size / line_size];
    Address page;
    Ref next;

    Ref& scalars_at(Address address) { return scalars[address % page_size / word_size]; }
    Ref& spans_at(Address address) { return spans[address % page_size / line_size]; }
};

// The tree and the heads of its chains may be read without the lock.
template <class T> T peek(const T& slot) { return __atomic_load_n(&slot, __ATOMIC_ACQUIRE); }
template <class T> void publish(T& slot, T value) { __atomic_store_n(&slot, value, __ATOMIC_RELEASE); }

constexpr std::uint64_t directory_size = std::uint64_t{1} << directory_bits;

inline Ref*& directory_for(std::uint64_t address) {
    return shared().directories[(address >> (page_bits + directory_bits)) % std::size(shared().directories)];
}

[[gnu::always_inline]] inline Leaf* find_leaf(Address address) {
    const Ref* directory = peek(directory_for(address));
    const Ref leaf = directory ? peek(directory[(address >> page_bits) % directory_size]) : 0;
    return leaf ? &record<Leaf>(leaf) : nullptr;
}

[[gnu::noinline]] inline Leaf& add_leaf(Address address) {
    if (std::uint64_t{address} >> address_bits) fail("storage above the 48-bit address space cannot be watched");
    Ref*& directory = directory_for(address);
    if (!directory) publish(directory, static_cast<Ref*>(allocate_zeroed(directory_size * sizeof(Ref))));
    const Ref ref = carve(sizeof(Leaf));
    Leaf& leaf = record<Leaf>(ref);
    leaf.page = address / page_size * page_size;
    leaf.next = shared().leaves;
    shared().leaves = ref;
    open_page_in_filter(leaf.page);
    publish(directory[(address >> page_bits) % directory_size], ref);
    return leaf;
}

[[gnu::always_inline]] inline Leaf& leaf_for(Address address) {
    Leaf* leaf = find_leaf(address);
    return usually(leaf != nullptr) ? *leaf : add_leaf(address);
}

// ---- The hub's counts, which barriers read as they do the filter ----

inline unsigned alias_class_of(unsigned shape) {
    const unsigned size = shape & hcpp_size_bits, format = shape & hcpp_format_bits;
    if (format == hcpp_address) return hcpp_pointer;
    return format == hcpp_floating ? size + 2 : size;
}

HCPP_UNSYNCHRONIZED void count_scalar_in_hub(unsigned shape, int change) {
    const auto step = static_cast<unsigned>(change);
    if (shape & hcpp_named) {
        hcpp_hub.named_of[alias_class_of(shape)] += step;
        return;
    }
    hcpp_hub.parts += step;
    // A character may be a view of any other type.
    const bool is_character = scalar_size(shape) == 1 && (shape & hcpp_format_bits) != hcpp_boolean;
    if (usually(!is_character))
        hcpp_hub.parts_of[alias_class_of(shape)] += step;
    else
        for (unsigned& count : hcpp_hub.parts_of) count += step;
}

HCPP_UNSYNCHRONIZED void count_in_hub(const Cell& cell, int change) {
    if (!is_region(cell)) return count_scalar_in_hub(cell.shape, change);
    const auto step = static_cast<unsigned>(change);
    hcpp_hub.parts += step;
    hcpp_hub.regions += step;
    for (unsigned kind = 0; kind < hcpp_alias_classes; ++kind)
        if (region_of(cell).type.alias_classes >> kind & 1) hcpp_hub.parts_of[kind] += step;
}

inline std::size_t cell_count() {
    std::size_t count = hcpp_hub.parts;
    for (const unsigned named : hcpp_hub.named_of) count += named;
    return count;
}

// ---- Chains ----

template <class Record> void link(Ref& head, Record& added) {
    added.next = head;
    publish(head, ref_of(added));
}

template <class Record> void unlink(Ref& head, const Record& removed) {
    const Ref ref = ref_of(removed);
    if (head == ref) return publish(head, Ref{removed.next});
    Ref before = head;
    while (record<Record>(before).next != ref) before = record<Record>(before).next;
    record<Record>(before).next = removed.next;
}

// ---- Scans ----

template <class OnScalar, class OnSpan> void scan_leaf(Leaf& leaf, Range range, OnScalar& on_scalar, OnSpan& on_span) {
    const Address begin = std::max(range.begin, leaf.page), end = std::min(range.end, leaf.page + page_size);
    for (Address word = begin / word_size * word_size; word < end; word += word_size)
        for (Ref ref = leaf.scalars_at(word); ref != 0; ref = cell_at(ref).next)
            if (extent_of(cell_at(ref)).overlaps(range)) on_scalar(cell_at(ref));
    for (Address line = begin / line_size * line_size; line < end; line += line_size)
        for (Ref ref = leaf.spans_at(line); ref != 0; ref = record<Span>(ref).next)
            if (record<Span>(ref).range.overlaps(range)) on_span(record<Span>(ref));
}

// Visits each scalar cell and each span that overlaps `range`.
template <class OnScalar, class OnSpan> void scan(Range range, OnScalar on_scalar, OnSpan on_span) {
    constexpr std::uint64_t directory_reach = directory_size * page_size;
    const std::uint64_t end = std::min<std::uint64_t>(range.end, std::uint64_t{1} << address_bits);
    for (std::uint64_t at = range.begin; at < end;) {
        const std::uint64_t step = directory_for(at) ? page_size : directory_reach;
        if (Leaf* leaf = find_leaf(static_cast<Address>(at))) scan_leaf(*leaf, range, on_scalar, on_span);
        at = (at / step + 1) * step;
    }
}

// A region is visited once for each of its spans in `range`.
template <class Visit> void scan_cells(Range range, Visit visit) {
    scan(range, [&](Cell& cell) { visit(cell); }, [&](Span& span) { visit(cell_at(span.cell)); });
}

// Looks at ever larger pieces, so that a large range full of cells is cheap.
inline bool any_cell_in(Range range) {
    bool found = false;
    // Most pages have never had a watch.
    for (unsigned pages = 0; pages < 64 && range.size() != 0 && !find_leaf(range.begin); ++pages)
        range.begin = std::min(range.end, (range.begin / page_size + 1) * page_size);
    for (Address size = word_size; range.size() != 0 && !found; size *= 4) {
        const Range step(range.begin, range.begin + std::min(size, range.size()));
        scan_cells(step, [&](Cell&) { found = true; });
        range.begin = step.end;
    }
    return found;
}

template <class OnScalar, class OnSpan> void scan_everything(OnScalar on_scalar, OnSpan on_span) {
    for (Ref ref = shared().leaves; ref != 0; ref = record<Leaf>(ref).next) {
        Leaf& leaf = record<Leaf>(ref);
        scan_leaf(leaf, Range(leaf.page, leaf.page + page_size), on_scalar, on_span);
    }
}

// Visits the other cells that share bytes with `cell`, some more than once.
template <class Visit> void scan_overlapping(Cell& cell, Visit visit) {
    const auto other = [&](Cell& found) {
        if (&found != &cell) visit(found);
    };
    if (!is_region(cell)) return scan_cells(extent_of(cell), other);
    for (const Ref span : region_of(cell).spans) scan_cells(record<Span>(span).range, other);
}

// Whether `address` is in the region, or in storage that it owns.
inline bool covers(const Cell& region, Address address) {
    bool found = false;
    scan(Range(address, address + 1), [](Cell&) {}, [&](Span& span) { found |= span.cell == ref_of(region); });
    return found;
}

} // namespace hcpp::core
