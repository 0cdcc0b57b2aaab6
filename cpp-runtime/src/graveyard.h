// Frees cells and nodes. A reaction may end any construct, its own too, so a record outlives
// every wave that still names it.
#pragma once

#include "cells.h"
#include "thread.h"

namespace hcpp::core {

inline void free_node(Ref ref) { free_block(ref, node_size(*node_at(ref).site)); }

inline Vector<Ref> named_records(const Thread& thread) {
    Vector<Ref> named(thread.suspects);
    for (const Ref node : thread.dead_nodes)
        if (has(node_at(node), running)) named.push_back(node);
    for (const Wave* wave = thread.wave; wave; wave = wave->outer) {
        named.insert(named.end(), {wave->sole_origin, wave->iterating, wave->evaluating});
        for (const auto* list : {&wave->hits, &wave->written, &wave->heirs, &wave->due, &wave->order, &wave->late,
                                 &wave->skipped, &wave->tests})
            named.insert(named.end(), list->begin(), list->end());
        for (const Change change : wave->changes) named.insert(named.end(), {change.cell, change.cause});
        for (const Alert alert : wave->alerts) named.insert(named.end(), {alert.monitor, alert.cell});
    }
    std::sort(named.begin(), named.end());
    return named;
}

// For a reaction or batch that goes on for long, such as one with an event loop in it.
[[gnu::noinline]] inline void sweep(Thread& thread) {
    const Vector<Ref> named = named_records(thread);
    const Lock lock;
    const auto free_unnamed = [&](Vector<Ref>& records, auto free) {
        std::size_t kept = 0;
        for (const Ref ref : records) {
            if (std::binary_search(named.begin(), named.end(), ref))
                records[kept++] = ref;
            else
                free(ref);
        }
        records.resize(kept);
    };
    free_unnamed(thread.dead_cells, [](Ref ref) { dispose(cell_at(ref)); });
    free_unnamed(thread.dead_nodes, free_node);
    thread.sweep_at = 2 * named.size();
}

inline bool has_dead(const Thread& thread) { return !thread.dead_cells.empty() || !thread.dead_nodes.empty(); }

inline void bury_dead(Thread& thread) {
    constexpr std::size_t tolerated = 4096;
    if (thread.wave || !thread.suspects.empty()) {
        if (thread.dead_cells.size() + thread.dead_nodes.size() > thread.sweep_at + tolerated) sweep(thread);
        return;
    }
    const Lock lock;
    for (const Ref ref : thread.dead_cells) dispose(cell_at(ref));
    for (const Ref ref : thread.dead_nodes) free_node(ref);
    thread.dead_cells.clear();
    thread.dead_nodes.clear();
}

} // namespace hcpp::core
