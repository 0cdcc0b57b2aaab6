// The one fast path. A constraint that only computes cannot throw, write or start anything, so a chain of them
// needs no wave. Where the chain meets anything else, a wave opens and goes on from there, in the same order.
// Without optimization, or with `--hcpp-keep-barriers`, every constraint declines.
#pragma once

#include "steps.h"

namespace hcpp::core {

HCPP_APART void go_on_in_wave(Thread& thread, Ref written, Ref changed) {
    Wave& wave = open_wave_on(thread, written);
    const Cell& cell = cell_at(changed);
    if (cell.readers == 0 && !has(cell, compound)) {
        // Step 4 is all that is left.
        if (is_monitored(cell)) run_monitor(wave, {top_monitor(cell), changed});
    } else {
        start_step_3(wave, thread.stamp);
        pass_on(wave, changed);
    }
    close_wave(wave, true);
}

// A source moves, and its cell with it. False unless it is alone on its old storage and its new.
template <unsigned size_bits> HCPP_APART bool move_cell(Node& node, unsigned index, Address address, unsigned shape) {
    Cell& cell = cell_at(edges_of(node)[index].cell);
    const Lock lock;
    const bool is_alone =
        cell.shape == shape && !has(cell, fed | monitored) && cell.readers != 0 && !(cell.readers & listed);
    if (!is_alone || !is_aligned(address, size_bits) || !is_vacant(address, size_bits)) return false;
    unindex_scalar(cell);
    index_scalar(cell, address, size_bits);
    return true;
}

// The reader of a cell that redefines it. A complete evaluation reaches all its l-values, which is step 1 done.
HCPP_HOT Ref compute_redefined(Node& node) {
    if (!node.site->only_computes || has(node, saw_release) || (node.site->lvalues[0].flags & hcpp_indirect))
        return hcpp_declined;
    if (!node.site->run(&node, places.arena)) return node.site->compute(&node, places.arena);
    return has(cell_at(target_of(node)), heard) ? target_of(node) : 0;
}

// For a scalar that has no monitor and no constraint.
template <bool is_redefinition> HCPP_APART void compute_from(Thread& thread, Ref written, Ref link) {
    const std::uint64_t stamp = ++thread.stamp;
    if (!is_ready(stamp, link, fed_once)) return propagate(thread, written);
    Node* node = &node_at(link);
    Ref changed = is_redefinition ? compute_redefined(*node) : node->site->compute(node, places.arena);
    if (usually(changed == 0)) return;
    if (changed == hcpp_declined) return propagate(thread, written);
    for (;;) {
        node->stamp = thread.stamp;
        const Cell& cell = cell_at(changed);
        if (has(cell, compound | monitored) || cell.readers == 0 || !is_ready(thread.stamp, cell.readers, fed_twice))
            break;
        node = &node_at(cell.readers);
        const Ref next = node->site->compute(node, places.arena);
        if (next == 0) return;
        if (rarely(next == hcpp_declined)) break;
        changed = next;
    }
    go_on_in_wave(thread, written, changed);
}

HCPP_HOT void propagate_store(Thread& thread, Ref written) {
    const Cell& cell = cell_at(written);
    const Ref reader = cell.readers;
    if (has(cell, fed | monitored) || reader == 0) return propagate(thread, written);
    if (usually(!(reader & tag_bits))) return compute_from<false>(thread, written, reader);
    // A wave around this one may name the cells that would move.
    if ((reader & tag_bits) == redefines && !thread.wave)
        return compute_from<true>(thread, written, reader - redefines);
    propagate(thread, written);
}

} // namespace hcpp::core
