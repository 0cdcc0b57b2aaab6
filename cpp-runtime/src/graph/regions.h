// The pieces by which a region covers an object and all that it owns. Callers hold the lock.
#pragma once

#include "cells.h"

namespace hcpp::core {

// Puts a piece ahead of `place`, or last.
inline void insert(Holding& holding, Piece& piece, Ref place) {
    Ref& from_after = place ? record<Piece>(place).before : holding.last;
    piece.owner = ref_of(holding);
    piece.after = place;
    piece.before = std::exchange(from_after, ref_of(piece));
    (piece.before ? record<Piece>(piece.before).after : holding.first) = ref_of(piece);
}

inline void take_out(const Piece& piece) {
    Holding& holding = holding_at(piece.owner);
    (piece.before ? record<Piece>(piece.before).after : holding.first) = piece.after;
    (piece.after ? record<Piece>(piece.after).before : holding.last) = piece.before;
}

// An object's own bytes come before what it owns. Stops when `test` holds.
template <class Test> bool any_span(const Holding& holding, Test&& test) {
    for (Ref ref = holding.first; ref != 0; ref = record<Piece>(ref).after)
        if (record<Piece>(ref).is_holding ? any_span(holding_at(ref), test) : test(record<Span>(ref))) return true;
    return false;
}

// Visits the other cells that share bytes with `cell`, some more than once.
template <class Visit> void scan_overlapping(Cell& cell, Visit visit) {
    const auto in = [&](Range range) {
        scan_cells(range, [&](Cell& found) {
            if (&found != &cell) visit(found);
        });
    };
    if (!is_region(cell)) return in(extent_of(cell));
    any_span(region_of(cell), [&](Span& span) { return in(span.range), false; });
}

// Brings the shadow of `range` up to date. True if it differed.
inline bool absorb(Span& span, Range range) {
    const Address begin = std::max(range.begin, span.range.begin), end = std::min(range.end, span.range.end);
    char* shadow = span.shadow() + (begin - span.range.begin);
    if (std::memcmp(shadow, bytes_at(begin), end - begin) == 0) return false;
    std::memcpy(shadow, bytes_at(begin), end - begin);
    return true;
}

inline void set_lifted(Span& span, bool is_lifted) {
    if (std::exchange(span.is_lifted, is_lifted) != is_lifted) count_region_in_filter(span.range, is_lifted ? -1 : +1);
}

// A string that changes its length mostly keeps its span.
inline std::size_t span_size(Range line) { return sizeof(Span) + (line.size() + 31) / 32 * 32; }

inline Span& new_span(const Holding& holding, Range line) {
    Span& span = *new (&record<Span>(allocate_block(span_size(line)))) Span{{line}, holding.cell};
    std::memcpy(span.shadow(), bytes_at(line.begin), line.size());
    prepare_page(line.begin);
    if (has_overlap(line)) mark_overlaps(cell_at(holding.cell), line);
    link(spans_at(line.begin), span);
    count_region_in_filter(line, +1);
    return span;
}

// False if the span cannot become `line`.
inline bool resize(Span& span, Range line) {
    if (span.range.begin != line.begin || span_size(span.range) != span_size(line)) return false;
    set_lifted(span, false);
    if (line.end > span.range.end && has_overlap({span.range.end, line.end})) mark_overlaps(cell_at(span.cell), line);
    const auto word_after = [](Range range) { return (range.end + word_size - 1) / word_size * word_size; };
    count_region_in_filter({word_after(span.range), word_after(line)}, +1);
    count_region_in_filter({word_after(line), word_after(span.range)}, -1);
    span.range = line;
    std::memcpy(span.shadow(), bytes_at(line.begin), line.size());
    return true;
}

inline void drop(Piece& piece);

inline void drop_from(Ref piece) {
    while (piece != 0) drop(record<Piece>(std::exchange(piece, record<Piece>(piece).after)));
}

inline void drop(Piece& piece) {
    take_out(piece);
    if (!piece.is_holding) {
        unlink(spans_at(piece.range.begin), static_cast<Span&>(piece));
        if (!static_cast<Span&>(piece).is_lifted) count_region_in_filter(piece.range, -1);
        return free_block(ref_of(piece), span_size(piece.range));
    }
    auto& holding = static_cast<Holding&>(piece);
    drop_from(holding.first);
    holding.is_dropped = true;
    if (!holding.is_queued) free_block(ref_of(holding), sizeof holding);
}

// Drops the spans of `holding` that overlap `range`, and the holdings that begin in it from `gone` on.
inline void uncover(Holding& holding, Range range, Address gone, Vector<Ref>& found) {
    found.clear();
    scan_spans(range, [&](Span& span) {
        const Holding& owner = holding_at(span.owner);
        if (&owner == &holding) found.push_back(ref_of(span));
        if (owner.owner == ref_of(holding) && owner.first == ref_of(span) && owner.range.begin >= gone)
            found.push_back(span.owner);
    });
    for (const Ref piece : found) drop(record<Piece>(piece));
}

// Gives a holding the pieces that a walk lists. Those that it has from `rest` on are reused or dropped.
class Covering {
public:
    Covering(Holding& covered, Ref reusable) : holding(covered), rest(reusable) {}

    void bytes(Range range) {
        while (range.size() != 0) {
            const Range line(range.begin, std::min(range.end, (range.begin | (line_size - 1)) + 1));
            if (Piece* span = reuse(line, nullptr))
                differs |= absorb(static_cast<Span&>(*span), line);
            else if (rest == holding.last && rest != 0 && !record<Piece>(rest).is_holding &&
                     resize(record<Span>(rest), line))
                differs = true, rest = 0;
            else
                add(new_span(holding, line));
            range.begin = line.end;
        }
    }

    // Its own pieces are left to the caller.
    Holding& inner(Range range, const hcpp_holder* holder) {
        if (Piece* known = reuse(range, holder)) return static_cast<Holding&>(*known);
        Holding& added = *new (&holding_at(allocate_block(sizeof(Holding)))) Holding{{range, 0, 0, 0, true}, holder};
        added.cell = holding.cell;
        add(added);
        return added;
    }

    // True if any piece or byte is not as it was.
    bool finish() {
        drop_from(rest);
        return differs || rest != 0;
    }

private:
    bool is_wanted(const Piece& piece, Range range, const hcpp_holder* holder) const {
        return piece.range == range && piece.owner == ref_of(holding) &&
               (piece.is_holding ? static_cast<const Holding&>(piece).holder : nullptr) == holder;
    }

    Piece* reuse(Range range, const hcpp_holder* holder) {
        if (rest == 0) return nullptr;
        Piece* found = is_wanted(record<Piece>(rest), range, holder) ? &record<Piece>(rest) : nullptr;
        // Pieces are out of order only where single elements have been added.
        for (Ref ref = holding.is_flat() ? 0 : spans_at(range.begin); ref != 0 && !found;
             ref = record<Span>(ref).next) {
            auto& piece = record<Piece>(holder ? record<Span>(ref).owner : ref);
            if (is_wanted(piece, range, holder)) found = &piece;
        }
        if (found == &record<Piece>(rest))
            rest = found->after;
        else if (found)
            take_out(*found), insert(holding, *found, rest);
        return found;
    }

    void add(Piece& piece) {
        insert(holding, piece, rest);
        differs = true;
    }

    Holding& holding;
    Ref rest;
    bool differs = false;
};

// ---- The cell of a region ----

inline bool is_same_kind(const hcpp_type& one, const hcpp_type& other) {
    const auto is_array = [](const hcpp_type& type) { return type.holder && type.holder->layout == hcpp_contiguous; };
    return one.size == other.size && one.flags == other.flags && is_array(one) == is_array(other);
}

// A new one covers nothing yet: finding its parts runs library code, which must be outside the lock.
inline Cell& region_cell(Address address, const hcpp_type& type, const hcpp_lvalue& lvalue) {
    Cell* found = nullptr;
    scan_spans(byte_at(address), [&](Span& span) {
        const Region& region = region_of(cell_at(span.cell));
        if (address_of(cell_at(span.cell)) == address && is_same_kind(region.type, type) &&
            (region.wrapping == lvalue.wrapping || std::max(region.wrapping, lvalue.wrapping) == hcpp_any_wrapping))
            found = &cell_at(span.cell);
    });
    if (found) return *found;
    const Ref ref = allocate_block(sizeof(Region));
    Cell& cell = new_cell(hcpp_region);
    place_cell(cell, address, ref);
    set(cell, compound | heard);
    Region& region =
        *new (&record<Region>(ref)) Region{{{{address, address + type.size}, 0, 0, 0, true}, type.holder}, type};
    region.cell = ref_of(cell);
    region.wrapping = lvalue.wrapping;
    region.is_member = (lvalue.flags & hcpp_member) != 0;
    count_region_in_hub(type, +1);
    return cell;
}

inline Cell& snapshot_cell(Range range, const hcpp_type& type) {
    const auto flags = static_cast<unsigned char>(type.flags | hcpp_snapshot);
    return region_cell(range.begin, {range.size(), nullptr, nullptr, flags, type.alias_classes, nullptr},
                       {nullptr, hcpp_indirect, hcpp_any_wrapping});
}

HCPP_APART void unindex_region(Region& region) {
    drop_from(region.first);
    region.is_dropped = true;
    count_region_in_hub(region.type, -1);
}

// A region stays until its last pin goes.
inline void unpin(Cell& cell) {
    Region& region = region_of(cell);
    if (--region.pins != 0) return;
    HCPP_ASSERT(is_retired(cell) && !region.is_queued);
    if (rarely(shared().tracing)) shared().printed.erase(ref_of(cell));
    free_block(ref_of(region), sizeof region);
    free_cells(ref_of(cell), ref_of(cell));
}

} // namespace hcpp::core
