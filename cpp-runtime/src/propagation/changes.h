// Who else must hear that a constraint has changed its target: its monitor, and the cells that share its bytes.
#pragma once

#include "../inspection/trace.h"
#include "../thread/coverage.h"

namespace hcpp::core {

HCPP_HOT void alert_monitor(Wave& wave, const Cell& cell, Ref ref) {
    const Ref monitor = top_monitor(cell);
    if (monitor != 0 && std::exchange(node_at(monitor).stamp, wave.stamp) != wave.stamp)
        wave.add(wave.alerts, {monitor, ref}, monitors_left);
}

// `writer` is the constraint that has changed the cell, if any.
HCPP_APART void alert_links(Wave& wave, const Cell& cell, Ref writer) {
    for_each_entry(is_monitored(cell) ? stacks_of(cell).constraints : cell.stacks, [&](Ref entry) {
        if (entry != writer && is(node_at(entry), hcpp_two_way))
            wave.add(wave.alerts, {entry, ref_of(cell)}, monitors_left);
    });
}

// Under the lock. Adds each to the wave's changes.
inline void collect_overlapping(Wave& wave, Ref target, Range range) {
    const auto note = [&](Cell& cell) {
        if (!has(cell, collected)) wave.changes.push_back({ref_of(cell), target});
        set(cell, collected);
    };
    const auto on_scalar = [&](Cell& cell) {
        if (ref_of(cell) == target) return;
        const std::uint64_t before = cell.shadow;
        absorb(cell);
        if (rarely(shared().tracing)) trace_change(*wave.thread, cell, before);
        note(cell);
    };
    scan(range, on_scalar, [&](Span& span) {
        if (span.cell == target) return;
        absorb(span, range);
        note(cell_at(span.cell));
        Region& region = region_of(cell_at(span.cell));
        region.is_stale |= is_snapshot(region);
        if (!is_region(cell_at(target))) return;
        region.has_users_container ? void(region.is_stale = true) : note_edit(*wave.thread, span, range, Edit::all);
    });
}

// Nothing hears of a change to a string that only constraints are on. So until something else is, its elements
// need not be followed from buffer to buffer.
inline bool is_unheard_text(Cell& cell) {
    if (!is_region(cell) || has(cell, overlapped | monitored) || cell.readers != 0 || !region_of(cell).is_flat())
        return false;
    Region& region = region_of(cell);
    region.outline = region.holder->outline(bytes_at(region.range.begin));
    const Lock lock;
    if (!std::exchange(region.is_stale, true)) {
        Covering covering(region, region.first);
        covering.bytes(region.range);
        covering.finish();
    }
    return region.range.contains(region.elements()) || !may_be_watched(region.elements());
}

HCPP_APART void announce_compound(Wave& wave, Ref target) {
    Cell& written = cell_at(target);
    if (is_unheard_text(written)) return;
    const std::size_t first = wave.changes.size(), first_edit = wave.thread->edited.size();
    wave.add(wave.changes, {target, target}, constraints_left);
    if (is_region(written)) refresh(*wave.thread, written);
    if (has(written, overlapped)) {
        const Lock lock;
        const auto in = [&](Range range) { return collect_overlapping(wave, target, range), false; };
        is_region(written) ? any_span(region_of(written), [&](Span& span) { return in(span.range); })
                           : in(extent_of(written));
    }
    if (wave.thread->edited.size() != first_edit) follow_edits(*wave.thread, first_edit, [](Cell&) {});
    std::size_t kept = first;
    for (std::size_t at = first; at < wave.changes.size(); ++at) {
        const Change change = wave.changes[at];
        Cell& cell = cell_at(change.cell);
        clear(cell, collected);
        if (is_region(cell)) {
            if (defer_if_held(*wave.thread, change.cell)) continue;
            if (region_of(cell).is_stale) refresh(*wave.thread, cell);
            if (rarely(shared().tracing) && change.cell != target) trace_change(*wave.thread, cell, 0);
        }
        alert_monitor(wave, cell, change.cell);
        if (rarely(shared().has_links)) alert_links(wave, cell, top_constraint(written));
        wave.changes[kept++] = change;
    }
    wave.changes.resize(kept);
}

HCPP_HOT void announce(Wave& wave, const Cell& cell, Ref target) {
    if (has(cell, compound)) return announce_compound(wave, target);
    alert_monitor(wave, cell, target);
    if (cell.readers != 0) wave.add(wave.changes, {target, target}, constraints_left);
}

// ---- A constraint's assignment to an object counts as one write, whatever its operator does ----

inline void mute_target(Thread& thread, Node& node) {
    Ticket& ticket = new_ticket(thread);
    ticket.range = extent_of(cell_at(target_of(node)));
    ticket.effect = hcpp_assigned;
    ticket.call = 0;
    ticket.walk = nullptr;
    ticket.pointer = &node;
    link_call(thread, ticket);
    set(node, assigning);
}

inline void stop_muting(Thread& thread, Node& node) {
    Ticket* ticket = thread.calls;
    while (ticket->pointer != &node) ticket = ticket->next;
    unlink_call(thread, *ticket);
    recycle(thread, *ticket);
    clear(node, assigning);
}

} // namespace hcpp::core
