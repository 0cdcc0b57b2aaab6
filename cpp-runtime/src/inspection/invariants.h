// What holds of the whole graph between propagations. `--hcpp-assertions` checks it, and so do the tests.
#pragma once

#include "../thread/coverage.h"

namespace hcpp::core {

inline void check_node(Node& node) {
    HCPP_ASSERT(!has(node, dead | running | dirty | pending | waiting | assigning | visited | checking | pulling));
    unsigned fed_inputs = 0;
    for (unsigned index = 0; index < node.site->lvalue_count; ++index) {
        const Edge edge = edges_of(node)[index];
        HCPP_ASSERT(!(edge.state & hcpp_reached));
        if (edge.cell == 0) continue;
        Cell& cell = cell_at(edge.cell);
        HCPP_ASSERT(!is_retired(cell));
        const bool is_input = index >= first_input(node);
        [[maybe_unused]] const Ref entry = entry_in(is_input ? cell.readers : stack_for(cell, node), position_of(edge));
        HCPP_ASSERT(&node_in(entry) == &node && !(entry & parked) == !(edge.state & hcpp_parked));
        // Only a guarded target keeps its place once it is redefined.
        HCPP_ASSERT(!is_input || !(edge.state & hcpp_stale));
        HCPP_ASSERT(!(entry & redefines) || has(cell, redefining));
        fed_inputs += is_input && has(cell, fed);
    }
    for (const Read& read : reads_of(node)) {
        if (read.edge.cell == 0) continue;
        Cell& cell = cell_at(read.edge.cell);
        HCPP_ASSERT(!is_retired(cell) && (!is_region(cell) || is_snapshot(region_of(cell))));
        Ref end = std::min(position_of(read.edge) + 1, count_in(cell.readers));
        while (end != 0 && &node_in(entry_in(cell.readers, end - 1)) != &node) --end;
        HCPP_ASSERT(end != 0);
        fed_inputs += has(cell, fed);
    }
    // A constraint that does not know of a second such input would run before that is current.
    HCPP_ASSERT(has(node, fed_once) == (fed_inputs >= 1) && has(node, fed_twice) == (fed_inputs >= 2));
}

inline void check_stack(const Ref& stack) {
    std::uint64_t age = 0;
    for_each_entry(stack, [&](Ref entry) {
        HCPP_ASSERT(age_of(node_at(entry)) > age && has(node_at(entry), hidden) == (entry != last_in(stack)));
        age = age_of(node_at(entry));
    });
}

inline void check_cell(Cell& cell) {
    HCPP_ASSERT(!is_retired(cell) && !is_unused(cell) && !has(cell, collected | origin));
    HCPP_ASSERT(has(cell, compound) == (is_region(cell) || has(cell, overlapped)));
    HCPP_ASSERT(has(cell, heard) || (cell.readers == 0 && !has(cell, compound | monitored)));
    HCPP_ASSERT(top_constraint(cell) == 0 || has(cell, fed));
    check_stack(is_monitored(cell) ? stacks_of(cell).constraints : cell.stacks);
    if (is_monitored(cell)) check_stack(stacks_of(cell).monitors);
    // A node with many reads is checked with the first.
    for_each_node(cell, [&](Node& node) {
        const Items<Read> reads = reads_of(node);
        if (reads.size() == 0 || reads.begin()->edge.cell == ref_of(cell) || target_of(node) == ref_of(cell))
            check_node(node);
    });
}

// No write to it can pass the barriers unseen, nor reach another cell unknown.
inline void check_indexed(const Cell& cell, Range range, bool is_lifted = false) {
    HCPP_ASSERT(is_lifted || (may_be_watched(byte_at(range.begin)) && may_be_watched(byte_at(range.end - 1))));
    scan_cells(range, [&](const Cell& other) { HCPP_ASSERT(&other == &cell || has(cell, overlapped)); });
}

inline void check_span(Span& span) {
    const Holding& owner = holding_at(span.owner);
    HCPP_ASSERT(owner.cell == span.cell && !owner.is_dropped && !owner.is_queued && owner.edit == Edit::none);
    HCPP_ASSERT((span.before ? record<Piece>(span.before).after : owner.first) == ref_of(span));
    HCPP_ASSERT(!span.is_lifted || find_hold(this_thread(), span.cell));
    check_indexed(cell_at(span.cell), span.range, span.is_lifted);
    if (region_of(cell_at(span.cell)).first == ref_of(span)) check_cell(cell_at(span.cell));
}

// When a wave has closed. A large graph is checked less often, and one that other threads change not at all.
inline void check_invariants(const Wave& wave) {
    Thread& thread = *wave.thread;
    constexpr std::size_t cells_per_wave = 30;
    for ([[maybe_unused]] const auto* list : wave.lists()) HCPP_ASSERT(list->empty());
    HCPP_ASSERT(wave.changes.empty() && wave.alerts.empty() && (wave.work & ~tidying_left) == 0);
    HCPP_ASSERT(!wave.in_order && wave.iterating == 0 && wave.binding == 0 && wave.returning == 0);
    if (thread.wave || !single_threaded() || ++thread.unchecked_waves * cells_per_wave < cell_count()) return;
    thread.unchecked_waves = 0;
    HCPP_ASSERT(thread.reactions == 0 && thread.edited.empty());
    scan(everywhere(), [](Cell& cell) { check_cell(cell), check_indexed(cell, extent_of(cell)); }, check_span);
}

} // namespace hcpp::core
