// Which constraints depend on which.
#pragma once

#include "../thread/graveyard.h"

namespace hcpp::core {

// Two constraints on parts of one object, such as `a := f(); b := g();` in a class, both read the
// whole object. That says nothing of their order. Under the lock.
inline bool reads_around_own_target(const Cell& cell, Node& reader) {
    return is_region(cell) && target_of(reader) != ref_of(cell) && target_of(reader) != 0 &&
           covers(cell, address_of(cell_at(target_of(reader))));
}

inline bool is_element_of(const Cell& target, const Cell& cell) {
    if (!is_region(cell) || extent_of(target).contains(extent_of(cell))) return false;
    return (region_of(cell).type.flags & hcpp_library) || !extent_of(cell).contains(extent_of(target));
}

// Visits the constraints that depend directly on the target of `node`. Those that read a container around it
// are also added to `wholes`.
template <class Visit> HCPP_HOT void for_each_dependent(Node& node, Visit visit, Vector<Ref>* wholes = nullptr) {
    Cell& target = cell_at(target_of(node));
    const auto readers_of = [&](Cell& cell, bool is_target) __attribute__((always_inline)) {
        for_each_entry(cell.readers, [&](Ref entry) __attribute__((always_inline)) {
            Node& reader = node_in(entry);
            if ((entry & parked) || &reader == &node || has(reader, reacts | hidden | running)) return;
            if (!is_target && reads_around_own_target(cell, reader)) return;
            if (!is_target && wholes && is_element_of(target, cell)) wholes->push_back(ref_of(reader));
            visit(reader);
        });
    };
    readers_of(target, true);
    if (usually(!has(target, overlapped))) return;
    const Lock lock;
    scan_overlapping(target, [&](Cell& cell) { readers_of(cell, false); });
}

// Whether a change to the target of `start` leads to a constraint on `goal`, other than by way of the cell `cut`.
inline bool leads_to(Thread& thread, Node& start, Ref goal, Ref cut = 0) {
    Vector<Ref>& queue = thread.scratch;
    queue.assign(1, ref_of(start));
    bool found = false;
    for (std::size_t at = 0; at < queue.size() && !found; ++at) {
        for_each_dependent(node_at(queue[at]), [&](Node& next) {
            found |= target_of(next) == goal;
            if (has(next, visited) || (cut != 0 && target_of(next) == cut)) return;
            set(next, visited);
            queue.push_back(ref_of(next));
        });
    }
    for (const Ref node : queue) clear(node_at(node), visited);
    return found;
}

} // namespace hcpp::core
