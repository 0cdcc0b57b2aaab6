// Compares storage with what was last seen there, and collects what differs as one write.
#pragma once

#include "stores.h"

namespace hcpp::core {

// Collects what differs in some storage.
class Examination {
public:
    explicit Examination(Write& into) : write(into) {}

    // `anchored` leaves out lone variables, which a pointer to something else cannot reach.
    void examine(Range range, hcpp_effect effect, bool anchored = false) {
        if (range.size() == 0 || is_muted(write.thread, range)) return;
        const Lock lock;
        scan(
            range,
            [&](Cell& cell) {
                if (anchored && (cell.shape & hcpp_named) && !extent_of(cell).overlaps({range.begin, range.begin + 1}))
                    return;
                if (!(extent_of(cell) == range)) write.widen();
                if (!is_poisoned(extent_of(cell))) write.scalar(cell, effect == hcpp_assigned);
            },
            [&](Span& span) { examine(span, range, effect, anchored); });
    }

    void examine(Cell& cell) {
        if (is_region(cell)) return examine(extent_of(cell), hcpp_examined);
        examine(extent_of(cell), hcpp_shaped);
    }

    // For a write that may have been anywhere. What an open call is working on is left to that call.
    void examine_everything() {
        write.widen();
        Survey survey(write.thread, false);
        const Lock lock;
        survey.everything([&](Cell& cell) {
            if (is_in_open_call(write.thread, cell)) return;
            if (!is_region(cell)) return write.scalar(cell, false);
            region_of(cell).staleness = Staleness::all;
            write.region(cell, Staleness::all);
        });
    }

    // A container's only element is still not the variable that was written.
    void widen() { write.widen(); }

    // Compares what the regions own. That runs library code, so it waits until the lock is free.
    void finish() {
        while (!owners.empty()) {
            Vector<Ref> round = std::exchange(owners, {});
            std::sort(round.begin(), round.end());
            round.erase(std::unique(round.begin(), round.end()), round.end());
            for (const Ref ref : round) examine_owned(cell_at(ref));
        }
    }

private:
    void examine_owned(Cell& cell) {
        const Region& region = region_of(cell);
        if (region.type.elements) {
            Vector<Range> elements;
            walk_into(elements, region.type.elements, bytes_at(address_of(cell)));
            for (const Range range : elements) examine(range, hcpp_pointed);
        } else if (region.staleness == Staleness::none && refresh(write.thread, cell)) {
            write.region(cell, Staleness::none);
        }
    }

    void examine(Span& span, Range range, hcpp_effect effect, bool anchored) {
        Cell& cell = cell_at(span.cell);
        Region& region = region_of(cell);
        // A guessed range may run into spans that the call has freed.
        if (is_poisoned(span.range) || (anchored && region.staleness != Staleness::none)) return;
        const bool is_part = range.contains(region.extent) && !(range == region.extent);
        const bool counts = effect == hcpp_assigned || (!is_part && (effect == hcpp_changed || effect == hcpp_resized));
        if (absorb(span, range) || counts) {
            const bool is_flat = (region.type.flags & hcpp_flat) != 0;
            // A container of the user's may have one pointer set, and its size not yet.
            const bool is_midway =
                region.has_users_container && range.size() <= sizeof(void*) && !range.contains(region.extent);
            region.is_outdated |= is_midway;
            write.region(cell, is_midway || (is_flat && !range.overlaps(region.extent))      ? Staleness::none
                               : is_flat && effect == hcpp_resized && range == region.extent ? Staleness::tail
                                                                                             : Staleness::all);
        } else if (may_differ_inside(region, range, effect) && (owners.empty() || owners.back() != span.cell)) {
            owners.push_back(span.cell);
        }
    }

    // A container can be overwritten in place, so that only what it owns differs. `hcpp_pointed` is for
    // a run of elements, which says nothing of the container around them.
    static bool may_differ_inside(const Region& region, Range range, hcpp_effect effect) {
        const bool is_handed_whole = effect == hcpp_examined || effect == hcpp_changed;
        if (region.is_outdated && range.size() > sizeof(void*)) return true;
        if (!range.contains(region.extent)) return is_handed_whole && region.type.parts;
        return (is_handed_whole || effect == hcpp_pointed) && (region.type.parts || region.type.elements);
    }

    Write& write;
    Vector<Ref> owners;
};

} // namespace hcpp::core
