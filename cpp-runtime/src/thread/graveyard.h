// Frees cells and nodes. A reaction may end any construct, its own too, so a record outlives
// every wave that still names it.
#pragma once

#include "../graph/regions.h"
#include "thread.h"

namespace hcpp::core {

HCPP_HOT void note_death(Thread& thread) {
    ++thread.deaths;
    thread.wave->work |= tidying_left;
    thread.outermost.work |= tidying_left;
}

HCPP_HOT void add_dead_scalar(Thread& thread, Cell& cell) {
    link(thread.newest_dead, cell);
    if (cell.next == 0) thread.oldest_dead = thread.newest_dead;
}

// Gives up one pin.
inline void add_dead_region(Thread& thread, Ref cell) {
    thread.dead_regions.push_back(cell);
    note_death(thread);
}

// Under the lock. Its last l-value has left.
HCPP_HOT void retire(Thread& thread, Cell& cell) {
    if (rarely(is_region(cell))) {
        unindex_region(region_of(cell));
        add_dead_region(thread, ref_of(cell));
    } else {
        unindex_scalar(cell);
        count_scalar(cell.shape, -1);
        add_dead_scalar(thread, cell);
        note_death(thread);
    }
    cell.shape |= retired;
}

HCPP_HOT void retire(Thread& thread, Node& node) {
    set(node, dead);
    thread.dead_nodes.push_back(ref_of(node));
    note_death(thread);
}

// An array of reads has its capacity before it.
using Capacity = std::uint64_t;
inline Capacity capacity_of(Ref reads) { return reads ? record<Capacity>(reads - sizeof(Capacity)) : 0; }
inline std::size_t bytes_of_reads(Capacity capacity) { return sizeof(Capacity) + capacity * sizeof(Read); }

inline void free_reads(Ref reads) {
    if (reads != 0) free_block(reads - sizeof(Capacity), bytes_of_reads(capacity_of(reads)));
}

inline void free_node(Ref ref) {
    Node& node = node_at(ref);
    if (rarely(is(node, hcpp_follows))) free_reads(extras_of(node).reads);
    free_block(ref, node_size(*node.site));
}

inline Vector<Ref> named_records(const Thread& thread) {
    Vector<Ref> named(thread.suspects);
    for (const Ref node : thread.dead_nodes)
        if (has(node_at(node), running)) named.push_back(node);
    for (const Ref holding : thread.edited) named.push_back(holding_at(holding).cell);
    for (const Wave* wave = thread.wave; wave; wave = wave->outer) {
        named.insert(named.end(), {wave->sole_origin, wave->iterating, wave->binding});
        for (const auto* list : wave->lists()) named.insert(named.end(), list->begin(), list->end());
        for (const Change change : wave->changes) named.insert(named.end(), {change.cell, change.cause});
        for (const Alert alert : wave->alerts) named.insert(named.end(), {alert.monitor, alert.cell});
    }
    std::sort(named.begin(), named.end());
    return named;
}

// For a reaction or batch that goes on for long, such as one with an event loop in it.
HCPP_APART void sweep(Thread& thread) {
    const Vector<Ref> named = named_records(thread);
    const auto is_named = [&](Ref ref) { return std::binary_search(named.begin(), named.end(), ref); };
    const auto free_unnamed = [&](Vector<Ref>& records, auto free) {
        const auto is_freed = [&](Ref ref) { return !is_named(ref) && (free(ref), true); };
        records.erase(std::remove_if(records.begin(), records.end(), is_freed), records.end());
    };
    const Lock lock;
    for (Ref next = std::exchange(thread.newest_dead, 0); next != 0;) {
        const Ref ref = std::exchange(next, cell_at(next).next);
        is_named(ref) ? add_dead_scalar(thread, cell_at(ref)) : free_cells(ref, ref);
    }
    free_unnamed(thread.dead_regions, [](Ref ref) { unpin(cell_at(ref)); });
    free_unnamed(thread.dead_nodes, free_node);
    thread.sweep_at = thread.deaths + 2 * named.size();
}

HCPP_APART void bury_dead(Thread& thread) {
    constexpr std::size_t tolerated = 4096;
    if (rarely(thread.wave || !thread.suspects.empty())) {
        if (thread.deaths > thread.sweep_at + tolerated) sweep(thread);
        thread.outermost.work |= tidying_left;
        return;
    }
    const Lock lock;
    if (thread.newest_dead != 0) free_cells(std::exchange(thread.newest_dead, 0), thread.oldest_dead);
    while (!thread.dead_regions.empty()) unpin(cell_at(thread.dead_regions.take_last()));
    while (!thread.dead_nodes.empty()) free_node(thread.dead_nodes.take_last());
    thread.deaths = thread.sweep_at = 0;
}

} // namespace hcpp::core
