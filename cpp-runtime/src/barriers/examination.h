// Compares storage with what was last seen there, and collects what differs as one write.
#pragma once

#include "stores.h"

namespace hcpp::core {

class Examination {
public:
    explicit Examination(Write& into) : write(into), first_edit(into.thread.edited.size()) {}

    // `anchored` leaves out lone variables, which a pointer to something else cannot reach.
    void examine(Range range, hcpp_effect effect, bool anchored = false) {
        if (range.size() == 0 || is_muted(write.thread, range)) return;
        const auto on_scalar = [&](Cell& cell) {
            if (anchored && (cell.shape & hcpp_named) && !extent_of(cell).overlaps(byte_at(range.begin))) return;
            if (!(extent_of(cell) == range)) write.widen();
            const std::size_t known = write.wave.hits.size();
            if (!is_poisoned(extent_of(cell))) write.scalar(cell, effect == hcpp_assigned);
            if (notes_stores() && write.wave.hits.size() != known) write.wave.stored.push_back(extent_of(cell));
        };
        const Lock lock;
        scan(range, on_scalar, [&](Span& span) {
            // A guessed range may run into spans that the call has freed.
            if (!is_poisoned(span.range) && (!anchored || is_current(span))) examine(span, range, effect);
        });
    }

    // The object of a call.
    void examine(const Ticket& ticket, hcpp_effect effect) {
        editor = &ticket;
        examine(ticket.range, effect);
        editor = nullptr;
    }

    void examine(Cell& cell) { examine(extent_of(cell), is_region(cell) ? hcpp_examined : hcpp_shaped); }

    // For a write that may have been anywhere. What an open call is working on is left to that call.
    void examine_everything() {
        write.widen();
        Survey survey(write.thread, false);
        const Lock lock;
        survey.everything([&](Cell& cell) {
            if (is_in_open_call(write.thread, cell)) return;
            if (!is_region(cell)) return write.scalar(cell, false);
            region_of(cell).is_stale = true;
            write.region(cell, true);
        });
    }

    // A container's only element is still not the variable that was written.
    void widen() { write.widen(); }

    // Compares what the regions own. That runs library code, so it waits until the lock is free.
    void finish() {
        for (std::size_t done = 0; done != structures.size(); ++done) {
            const Region& region = region_of(cell_at(structures[done]));
            walk(write.thread, region.type.elements, bytes_at(region.range.begin), nullptr,
                 [&](const Vector<Part>& elements, bool) {
                     for (const Part& element : elements) examine(element.range, hcpp_pointed);
                 });
        }
        if (write.thread.edited.size() != first_edit)
            follow_edits(write.thread, first_edit, [&](Cell& cell) { write.region(cell, false); });
    }

private:
    void examine(Span& span, Range range, hcpp_effect effect) {
        Cell& cell = cell_at(span.cell);
        Region& region = region_of(cell);
        const bool is_part = range.contains(region.range) && !(range == region.range);
        const bool counts = effect == hcpp_assigned || (!is_part && (effect == hcpp_changed || effect == hcpp_resized));
        if (notes_stores() && !span.is_lifted) note_differences(span, range);
        if (!absorb(span, range) && !counts) return examine_inside(span, range, effect);
        if (region.has_users_container) {
            // It may have one pointer set, and its size not yet.
            const bool is_midway = range.size() <= sizeof(void*) && !range.contains(region.range);
            region.is_outdated |= is_midway;
            return write.region(cell, !is_midway);
        }
        write.region(cell, false);
        const Edit edit = editor && editor->is_locating ? Edit::single
                          : effect == hcpp_resized      ? Edit::ends
                                                        : Edit::all;
        note_edit(write.thread, span, range, edit, editor);
    }

    bool notes_stores() const { return rarely(shared().has_moving_targets) && !write.thread.batch; }

    void note_differences(Span& span, Range range) {
        const Address begin = std::max(range.begin, span.range.begin), end = std::min(range.end, span.range.end);
        const char* const shadow = span.shadow() + (begin - span.range.begin);
        if (std::memcmp(shadow, bytes_at(begin), end - begin) == 0) return;
        Vector<Range>& stored = write.wave.stored;
        for (Address at = begin; at != end; ++at) {
            if (shadow[at - begin] == *bytes_at(at)) continue;
            if (stored.empty() || stored.back().end != at) stored.push_back({at, at});
            ++stored.back().end;
        }
    }

    // A container can be overwritten in place, so that only what it owns differs. `hcpp_pointed` is for
    // a run of elements, which says nothing of the container around them.
    void examine_inside(Span& span, Range range, hcpp_effect effect) {
        Region& region = region_of(cell_at(span.cell));
        const Range object = region.has_users_container ? region.range : holding_at(span.owner).range;
        const bool is_handed =
            effect == hcpp_examined || effect == hcpp_changed || (effect == hcpp_pointed && range.contains(object));
        if (region.type.elements) {
            if (is_handed && range.contains(object) && region.first == ref_of(span)) structures.push_back(span.cell);
        } else if (region.has_users_container) {
            if (is_handed || (region.is_outdated && range.size() > sizeof(void*)))
                queue_edit(write.thread, region, Edit::perhaps);
        } else if (is_handed) {
            note_edit(write.thread, span, range, Edit::perhaps, editor);
        }
    }

    Write& write;
    std::size_t first_edit;
    const Ticket* editor = nullptr;
    Vector<Ref> structures;
};

} // namespace hcpp::core
