// The life of a cell: one is made when an l-value first joins some storage, and goes with the last.
// Callers hold the lock, except where noted.
#pragma once

#include "index.h"
#include "lists.h"
#include "schedule.h"

namespace hcpp::core {

inline void count_fed_input(Node& node) { set(node, has(node, fed_once) ? fed_twice : fed_once); }

[[gnu::noinline]] inline void tell_readers_fed(Cell& cell) {
    for_each_entry(cell.readers, [](Ref entry) { count_fed_input(node_in(entry)); });
}

inline void mark_fed(Cell& cell) {
    if (has(cell, fed)) return;
    set(cell, fed);
    if (cell.readers != 0) tell_readers_fed(cell);
}

// A constraint on either cell changes the other.
inline void mark_overlap(Cell& one, Cell& other) {
    if (&one == &other) return;
    for (Cell* cell : {&one, &other}) {
        disturb(*cell);
        set(*cell, overlapped);
        mark_fed(*cell);
    }
}

inline Cell& new_cell(Address address, unsigned shape, std::uint64_t shadow) {
    Cell& cell = cell_at(allocate_cell());
    cell = {static_cast<unsigned>(address),
            static_cast<unsigned short>(std::uint64_t{address} >> 32),
            static_cast<unsigned char>(shape),
            0,
            shadow,
            0,
            0,
            0};
    count_in_hub(cell, +1);
    return cell;
}

// ---- Scalars ----

inline Cell& scalar_cell(Address address, unsigned shape) {
    Leaf& leaf = leaf_for(address);
    Ref& head = leaf.scalars_at(address);
    const Range extent(address, address + scalar_size(shape));
    bool has_neighbour = leaf.spans_at(address) != 0;
    for (Ref ref = head; ref != 0; ref = cell_at(ref).next) {
        const Range other(address_of(cell_at(ref)), address_of(cell_at(ref)) + scalar_size(cell_at(ref).shape));
        if (other == extent) return cell_at(ref);
        has_neighbour |= other.overlaps(extent);
    }
    Cell& cell = new_cell(address, shape, load_scalar(address, shape));
    if (rarely(has_neighbour)) scan_cells(extent, [&](Cell& other) { mark_overlap(cell, other); });
    link(head, cell);
    count_in_filter(address, +1);
    return cell;
}

// ---- Regions ----

inline void count_in_filter(Range range, int change) {
    for (Address word = range.begin / word_size * word_size; word < range.end; word += word_size)
        count_in_filter(word, change);
}

inline Ref add_span(Cell& cell, Range range) {
    const Ref ref = allocate_block(sizeof(Span) + range.size());
    Span& span = record<Span>(ref);
    span = {range, ref_of(cell), 0, false};
    std::memcpy(span.shadow(), bytes_at(range.begin), range.size());
    scan_cells(range, [&](Cell& other) { mark_overlap(cell, other); });
    link(leaf_for(range.begin).spans_at(range.begin), span);
    count_in_filter(range, +1);
    return ref;
}

inline void remove_span(Ref ref) {
    const Span& span = record<Span>(ref);
    unlink(find_leaf(span.range.begin)->spans_at(span.range.begin), span);
    count_in_filter(span.range, -1);
    free_block(ref, sizeof(Span) + span.range.size());
}

// Brings the shadow of `range` up to date. True if it differed.
inline bool absorb(Span& span, Range range) {
    const Address begin = std::max(range.begin, span.range.begin), end = std::min(range.end, span.range.end);
    char* shadow = span.shadow() + (begin - span.range.begin);
    if (std::memcmp(shadow, bytes_at(begin), end - begin) == 0) return false;
    std::memcpy(shadow, bytes_at(begin), end - begin);
    return true;
}

inline bool absorb(Cell& scalar) {
    const std::uint64_t value = load_scalar(address_of(scalar), scalar.shape);
    const bool differs = value != scalar.shadow;
    scalar.shadow = value;
    return differs;
}

template <class Visit> void for_each_line(Range range, Visit visit) {
    for (Address at = range.begin; at < range.end;) {
        const Address end = std::min(range.end, (at / line_size + 1) * line_size);
        visit(Range(at, end));
        at = end;
    }
}

inline Ref find_span(const Cell& cell, Range range) {
    Leaf* leaf = find_leaf(range.begin);
    for (Ref ref = leaf ? leaf->spans_at(range.begin) : 0; ref != 0; ref = record<Span>(ref).next) {
        const Span& span = record<Span>(ref);
        if (span.cell == ref_of(cell) && span.range == range && !span.kept) return ref;
    }
    return 0;
}

// Makes the region cover its extent and `parts`. True if that, or any byte, is not as it was.
inline bool cover(Cell& cell, const Vector<Range>& parts, Vector<Ref>& old_spans) {
    Region& region = region_of(cell);
    old_spans.assign(region.spans.begin(), region.spans.end());
    region.spans.clear();
    bool differs = false;
    const auto keep_or_add = [&](Range line) {
        const std::size_t position = region.spans.size();
        Ref ref = position < old_spans.size() ? old_spans[position] : 0;
        if (ref == 0 || !(record<Span>(ref).range == line) || record<Span>(ref).kept) {
            differs = true;
            ref = find_span(cell, line);
        }
        if (ref == 0)
            ref = add_span(cell, line);
        else
            differs |= absorb(record<Span>(ref), line);
        record<Span>(ref).kept = true;
        region.spans.push_back(ref);
    };
    for_each_line(region.extent, keep_or_add);
    for (const Range part : parts) for_each_line(part, keep_or_add);
    differs |= old_spans.size() != region.spans.size();
    for (const Ref ref : old_spans)
        if (!record<Span>(ref).kept) remove_span(ref);
    for (const Ref ref : region.spans) record<Span>(ref).kept = false;
    region.elements = (region.type.flags & hcpp_flat) && parts.size() == 1 ? parts[0] : Range();
    return differs;
}

// A flat container grew or shrank in place: `push_back` must not cost its length.
inline void cover_tail(Cell& cell, Range elements) {
    Region& region = region_of(cell);
    const Address unchanged = std::min(elements.end, region.elements.end) / line_size * line_size;
    for (Address from = region.elements.end; from > std::max(unchanged, elements.begin);) {
        from = record<Span>(region.spans.back()).range.begin;
        remove_span(region.spans.back());
        region.spans.pop_back();
    }
    for_each_line(Range(std::max(unchanged, elements.begin), elements.end),
                  [&](Range line) { region.spans.push_back(add_span(cell, line)); });
    region.elements = elements;
}

inline Cell* find_region(Address address, const hcpp_type& type, const hcpp_lvalue& lvalue) {
    Cell* found = nullptr;
    scan(
        Range(address, address + 1), [](Cell&) {},
        [&](Span& span) {
            Cell& cell = cell_at(span.cell);
            const Region& region = region_of(cell);
            if (address_of(cell) == address && region.type.size == type.size && region.type.flags == type.flags &&
                (region.wrapping == lvalue.wrapping || region.wrapping == hcpp_any_wrapping ||
                 lvalue.wrapping == hcpp_any_wrapping))
                found = &cell;
        });
    return found;
}

// It covers nothing yet: finding its parts runs library code, which must be outside the lock.
inline Cell& new_region(Address address, const hcpp_type& type, const hcpp_lvalue& lvalue) {
    auto* region = create<Region>();
    region->type = type;
    region->extent = Range(address, address + type.size);
    region->wrapping = lvalue.wrapping;
    region->is_member = (lvalue.flags & hcpp_member) != 0;
    region->staleness = Staleness::all;
    region->next = shared().regions;
    if (region->next) region->next->previous = region;
    shared().regions = region;
    Cell& cell = new_cell(address, hcpp_region, address_of(region));
    set(cell, overlapped);
    return cell;
}

// ---- The end ----

inline bool is_unused(const Cell& cell) { return cell.readers == 0 && cell.stacks == 0; }

inline void unindex(Cell& cell) {
    if (is_region(cell)) {
        for (const Ref span : region_of(cell).spans) remove_span(span);
        region_of(cell).spans.clear();
    } else {
        unlink(find_leaf(address_of(cell))->scalars_at(address_of(cell)), cell);
        count_in_filter(address_of(cell), -1);
    }
    count_in_hub(cell, -1);
    set(cell, retired);
}

// A region stays until its last pin goes.
inline void dispose(Cell& cell) {
    if (rarely(is_region(cell))) {
        Region& region = region_of(cell);
        if (--region.pins != 0) return;
        (region.previous ? region.previous->next : shared().regions) = region.next;
        if (region.next) region.next->previous = region.previous;
        destroy(&region);
    }
    free_cell(ref_of(cell));
}

} // namespace hcpp::core
