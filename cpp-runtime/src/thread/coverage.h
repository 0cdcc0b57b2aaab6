// Keeps regions in step with what their objects own. A walk runs library code, so it is outside the lock.
#pragma once

#include "tickets.h"

namespace hcpp::core {

// Runs a walk of the prelude. `use` gets what it has listed, and whether it met a container of the user's.
template <class Use>
void walk(Thread& thread, hcpp_walk list, const void* from, const void* to, Use use, bool nests = false,
          bool is_at_rest = true) {
    struct Sink : hcpp_sink {
        Vector<Part> parts;
    };
    const auto add = [](hcpp_sink* self, const void* begin, hcpp_size size) {
        if (size != 0) static_cast<Sink*>(self)->parts.push_back({{begin, size}, nullptr});
    };
    const auto nest = [](hcpp_sink* self, const void* object, const hcpp_holder* holder) {
        static_cast<Sink*>(self)->parts.push_back({{object, holder->size}, holder});
    };
    // The walk may run the user's code, which may come back here.
    Sink sink{{add, nests ? +nest : nullptr, is_at_rest, false}, std::move(thread.parts)};
    sink.parts.clear();
    if (list) list(from, to, &sink);
    use(sink.parts, sink.met_users_container);
    thread.parts = std::move(sink.parts);
}

// Under the lock.
inline void queue_edit(Thread& thread, Holding& holding, Edit edit, const Ticket* editor = nullptr) {
    const auto serial = static_cast<unsigned>(editor ? editor->serial : 0);
    const bool is_alone =
        holding.edit == Edit::none || holding.editor == serial || std::max(holding.edit, edit) == Edit::perhaps;
    holding.edit = is_alone ? std::max(holding.edit, edit) : Edit::all;
    holding.editor = serial;
    holding.located = editor && editor->is_locating ? editor->pointer : nullptr;
    if (!std::exchange(holding.is_queued, true)) thread.edited.push_back(ref_of(holding));
}

// Under the lock. Something other than a plain store has been at `range`, which overlaps `span`.
inline void note_edit(Thread& thread, const Span& span, Range range, Edit edit, const Ticket* editor = nullptr) {
    Holding& holding = holding_at(span.owner);
    if (!holding.holder || holding.has_layout(hcpp_fixed)) return;
    if (!holding.has_layout(hcpp_opaque) && !range.overlaps(holding.range)) return;
    queue_edit(thread, holding, edit == Edit::perhaps || range == holding.range ? edit : Edit::all, editor);
}

// The outermost holding around a piece that awaits its walk. While there is one, the piece's storage may be gone.
inline Holding* edited_around(const Piece& piece) {
    Holding* edited = nullptr;
    for (Ref ref = piece.owner; ref != 0; ref = holding_at(ref).owner)
        if (holding_at(ref).edit != Edit::none) edited = &holding_at(ref);
    return edited;
}

inline bool is_current(const Span& span) { return !region_of(cell_at(span.cell)).is_stale && !edited_around(span); }

inline bool is_at_rest(const Thread& thread, const Region& region) {
    if (region.is_unsettled || !region.has_users_container) return !region.is_unsettled;
    const Lock lock;
    return !find_hold(thread, region.cell) && !is_in_open_call(thread, cell_at(region.cell));
}

// Covers `object` and what `list` finds in it. With `reuses`, the holding has nothing else afterwards.
// Returns whether anything differed. The holdings inside are queued.
inline bool cover(Thread& thread, Holding& holding, Range object, hcpp_walk list, bool reuses) {
    Region& region = region_of(cell_at(holding.cell));
    const bool at_rest = is_at_rest(thread, region);
    bool differs = false;
    const auto use = [&](const Vector<Part>& parts, bool met_users_container) {
        if (holding.is_dropped) return;
        region.has_users_container |= met_users_container;
        region.is_outdated |= region.has_users_container && !at_rest;
        const Lock lock;
        Covering covering(holding, reuses ? holding.first : 0);
        if (reuses || holding.has_layout(hcpp_linked)) covering.bytes(object);
        for (const Part& part : parts)
            if (part.holder)
                queue_edit(thread, covering.inner(part.range, part.holder), Edit::all);
            else
                covering.bytes(part.range);
        differs = covering.finish();
    };
    const Address start = holding.owner == 0 && reuses ? address_of(cell_at(holding.cell)) : object.begin;
    walk(thread, list, bytes_at(start), nullptr, use, !holding.has_layout(hcpp_opaque), at_rest);
    return differs;
}

// Its outline says all that a walk would.
inline bool cover_flat(Holding& holding) {
    const Lock lock;
    Covering covering(holding, holding.first);
    covering.bytes(holding.range);
    if (!holding.range.contains(holding.elements())) covering.bytes(holding.elements());
    return covering.finish();
}

// A vector or string has grown or shrunk in place. False if it has not.
inline bool cover_tail(Thread& thread, Holding& holding, const hcpp_outline& was) {
    const std::size_t step = holding.holder->element_size;
    const Range now = holding.elements(), before(was.first, was.count * step);
    if (now.begin != before.begin || now.size() == 0 || before.size() == 0 || holding.range.overlaps(now)) return false;
    {
        const Lock lock;
        const Address kept = std::min(now.end, before.end), line = std::max(now.begin, kept / line_size * line_size);
        uncover(holding, {line, before.end}, kept, thread.scratch);
        Covering(holding, 0).bytes({line, now.end});
    }
    for (Address at = before.end; at < now.end && holding.holder->element_parts; at += step)
        cover(thread, holding, {at, at + step}, holding.holder->element_parts, false);
    return true;
}

// A list, map or the like has gained or lost one element. False if that is not all, or it is not known which.
inline bool cover_element(Thread& thread, Holding& holding, const hcpp_outline& was, Edit edit) {
    const hcpp_outline& now = holding.outline;
    const bool has_grown = now.count == was.count + 1;
    if (!has_grown && now.count + 1 != was.count) return edit == Edit::single && now.count == was.count;
    const hcpp_outline& longer = has_grown ? now : was;
    const void* element = edit == Edit::single ? holding.located : now.first != was.first ? longer.first : longer.last;
    if (!element) return false;
    const Range range(element, holding.holder->element_size);
    if (has_grown) return cover(thread, holding, range, holding.holder->element_parts, false), true;
    const Lock lock;
    uncover(holding, range, range.begin, thread.scratch);
    return true;
}

// True if anything may have differed.
inline bool refresh(Thread& thread, Holding& holding, Edit edit) {
    holding.edit = Edit::none;
    const hcpp_holder* holder = holding.holder;
    if (holder && holder->outline) {
        const hcpp_outline was = std::exchange(holding.outline, holder->outline(bytes_at(holding.range.begin)));
        if (holder->layout == hcpp_contiguous
                ? edit == Edit::ends && cover_tail(thread, holding, was)
                : (edit == Edit::ends || edit == Edit::single) && cover_element(thread, holding, was, edit))
            return false;
    }
    if (holding.owner == 0) {
        auto& region = static_cast<Region&>(holding);
        region.is_stale = region.is_outdated = region.is_moved_from = false;
    }
    if (holding.is_flat()) return cover_flat(holding);
    return cover(thread, holding, holding.range, holder ? holder->parts : nullptr, true);
}

// Walks the holdings that were queued after the `first`. `on_difference` gets the cells that were not as last seen.
template <class OnDifference> void refresh_edited(Thread& thread, std::size_t first, OnDifference on_difference) {
    while (thread.edited.size() > first) {
        Holding& holding = holding_at(thread.edited.back());
        if (holding.is_dropped || holding.edit == Edit::none) {
            thread.edited.pop_back();
            holding.is_queued = false;
            if (!holding.is_dropped || holding.owner == 0) continue;
            const Lock lock;
            free_block(ref_of(holding), sizeof holding);
            continue;
        }
        Holding* const around = edited_around(holding);
        Holding& next = around ? *around : holding;
        Cell& cell = cell_at(holding.cell);
        if (refresh(thread, next, next.edit)) on_difference(cell);
    }
}

// Walks a region whole. True if anything differed.
inline bool refresh(Thread& thread, Cell& cell) {
    const std::size_t first = thread.edited.size();
    Region& region = region_of(cell);
    if (is_snapshot(region)) return false;
    bool differs = !region.is_dropped && refresh(thread, region, Edit::all);
    refresh_edited(thread, first, [&](Cell&) { differs = true; });
    return differs;
}

// The only walk of a snapshot, while a followed function is about to read its object. A write makes it stale,
// until its readers have run again.
inline void cover_snapshot(Thread& thread, Cell& cell, hcpp_walk list, bool is_constructed) {
    Region& region = region_of(cell);
    const auto use = [&](const Vector<Part>& parts, bool) {
        if (region.is_dropped) return;
        const Lock lock;
        Covering covering(region, region.first);
        covering.bytes(region.range);
        for (const Part& part : parts) covering.bytes(part.range);
        covering.finish();
        region.is_stale = region.is_outdated = region.is_moved_from = false;
    };
    const bool at_rest = is_constructed && !find_hold(thread, region.cell);
    walk(thread, list, bytes_at(address_of(cell)), nullptr, use, false, at_rest);
}

// Follows the edits of a call. Where something around a container may be halfway through freeing it, the
// region is walked whole, and as late as can be.
template <class OnDifference> void follow_edits(Thread& thread, std::size_t first, OnDifference on_difference) {
    for (std::size_t at = first; at < thread.edited.size(); ++at) {
        Holding& holding = holding_at(thread.edited[at]);
        if (holding.is_dropped) continue;
        Region& region = region_of(cell_at(holding.cell));
        const Lock lock;
        if (!region.is_stale && !is_being_destroyed(thread, region.range) &&
            !is_in_open_call(thread, cell_at(holding.cell)))
            continue;
        const Edit edit = std::exchange(holding.edit, Edit::none);
        region.is_stale |= edit != Edit::perhaps;
        if (!region.is_stale) queue_edit(thread, region, edit), region.edit = Edit::perhaps;
    }
    refresh_edited(thread, first, on_difference);
}

} // namespace hcpp::core
