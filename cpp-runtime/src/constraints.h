// Step 3: runs the affected constraints in dependency order, each once.
//
// A constraint with one input that can change is run the moment that input does, so chains and
// trees need no planning. Any other waits in `due`. If it is alone there when all else is done,
// nothing can still change its inputs. Only if several wait is the graph below them sorted.
#pragma once

#include "order.h"
#include "scopes.h"

namespace hcpp::core {

inline void alert(Wave& wave, Ref monitor, Ref cell) {
    if (node_at(monitor).stamp == wave.stamp) return;
    node_at(monitor).stamp = wave.stamp;
    wave.alerts.push_back({monitor, cell});
    wave.has_reactions = true;
}

inline void make_due(Wave& wave, Node& node) {
    const bool is_queued = has(node, dirty | pending);
    set(node, dirty);
    if (!is_queued) wave.due.push_back(ref_of(node));
}

inline void skip(Wave& wave, Node& node) {
    if (!has(node, unbound | conditional)) return;
    wave.skipped.push_back(ref_of(node));
    wave.has_reactions = true;
}

// An input of `node` changed after it ran. Either that closes a cycle, or the graph has changed.
inline void changed_late(Thread& thread, Wave& wave, Node& node, Change change) {
    if (change.cause == target_of(node) || leads_to(thread, node, change.cause)) return skip(wave, node);
    wave.late.push_back(ref_of(node));
    wave.has_reactions = true;
}

// Tells a reader that cannot run at once. A change with no cause is a write that started the wave.
[[gnu::noinline]] inline void enqueue(Thread& thread, Wave& wave, Ref entry, Change change) {
    Node& node = node_in(entry);
    if (entry & parked) return;
    if (has(node, reacts)) {
        if (node.site->kind == hcpp_monitor || node.stamp == wave.stamp) return;
        node.stamp = wave.stamp;
        wave.tests.push_back(ref_of(node));
        wave.has_reactions = true;
        return;
    }
    if (has(node, dirty | running) || is_asleep(node)) return;
    if (target_of(node) == change.cell && !(entry & redefines)) return; // its target is not a source
    if (is_protected(wave, node)) return skip(wave, node);
    if (has(node, pending) || !has_run_since(node, wave.stamp)) return make_due(wave, node);
    if (change.cause != 0)
        changed_late(thread, wave, node, change);
    else if (has(node, unbound))
        skip(wave, node);
}

// Step 1 for one cell.
inline void rebind_readers(Thread& thread, Wave& wave, Ref cell) {
    const Ref outer = std::exchange(wave.iterating, cell);
    for_each_entry(cell_at(cell).readers, [&](Ref entry) {
        if (!(entry & redefines)) return;
        Node& node = node_in(entry);
        const Ref target = target_of(node);
        redefine(thread, wave, node, cell);
        // Even on a cycle, a constraint that has run is applied to its new target.
        if (wave.applying && !has(node, reacts) && target_of(node) != target && has_run_since(node, wave.stamp) &&
            !is_protected(wave, node))
            wave.late.push_back(ref_of(node));
    });
    wave.iterating = outer;
}

// A target has changed that is monitored, or shares its bytes with other cells.
[[gnu::noinline]] inline void announce(Thread& thread, Wave& wave, Ref target) {
    Cell& written = cell_at(target);
    const std::size_t first = wave.changes.size();
    wave.changes.push_back({target, target});
    if (has(written, overlapped)) {
        if (is_region(written)) {
            region_of(written).staleness = Staleness::all;
            refresh(thread, written);
        }
        const Lock lock;
        const auto note = [&](Cell& cell) {
            if (has(cell, collected)) return;
            set(cell, collected);
            wave.changes.push_back({ref_of(cell), target});
        };
        const auto overlapping = [&](Range range) {
            scan(
                range,
                [&](Cell& cell) {
                    if (&cell == &written) return;
                    const std::uint64_t before = cell.shadow;
                    absorb(cell);
                    if (rarely(shared().tracing)) trace_change(thread, cell, before);
                    note(cell);
                },
                [&](Span& span) {
                    if (span.cell == target) return;
                    absorb(span, range);
                    Region& region = region_of(cell_at(span.cell));
                    if (is_region(written) && region.type.parts) region.staleness = Staleness::all;
                    note(cell_at(span.cell));
                });
        };
        if (!is_region(written))
            overlapping(extent_of(written));
        else
            for (const Ref span : region_of(written).spans) overlapping(record<Span>(span).range);
    }
    std::size_t kept = first;
    for (std::size_t at = first; at < wave.changes.size(); ++at) {
        const Change change = wave.changes[at];
        Cell& cell = cell_at(change.cell);
        clear(cell, collected);
        if (is_region(cell)) {
            if (defer_if_held(thread, change.cell)) continue;
            if (region_of(cell).staleness != Staleness::none) refresh(thread, cell);
            if (rarely(shared().tracing) && change.cell != target) trace_change(thread, cell, 0);
        }
        if (const Ref monitor = top_monitor(cell)) alert(wave, monitor, change.cell);
        wave.changes[kept++] = change;
    }
    wave.changes.resize(kept);
}

inline void stop_muting(Thread& thread, Node& node) {
    Ticket* ticket = thread.calls;
    while (ticket->pointer != &node) ticket = ticket->next;
    unlink_ticket(thread.calls, *ticket);
    recycle(thread, *ticket);
    --thread.diversions;
    clear(node, assigning);
}

[[gnu::noinline]] inline void finish_evaluation(Thread& thread, Wave& wave, Node& node) {
    if (has(node, assigning)) stop_muting(thread, node);
    if (has(node, dead)) return;
    if (has(node, waiting)) {
        clear(node, waiting);
        node.stamp = 0;
        for (unsigned index = 0; index < node.site->lvalue_count; ++index) edges_of(node)[index].state &= ~hcpp_reached;
        set(node, dirty);
        if (wave.in_order)
            order_after_inputs(wave, node);
        else
            wave.due.push_back(ref_of(node));
        wave.has_reactions = true;
        return;
    }
    if (has(node, conditional)) park_unreached(thread, node);
    // Its own side effects have redefined it.
    if (has(node, unbound)) skip(wave, node);
}

// Lists a constraint as if it had run and changed its target, unless a schedule cannot have it.
[[gnu::noinline]] inline bool rehearse(Wave& wave, Node& node) {
    node.stamp = wave.stamp;
    if (target_of(node) == 0 || has(cell_at(target_of(node)), overlapped | redefining) ||
        (edges_of(node)[0].state & hcpp_stale))
        wave.steps_left = 0;
    if (wave.steps_left == 0) return false;
    --wave.steps_left;
    wave.rehearsed->steps.push_back({node.site->run, &node});
    return true;
}

// Applies a constraint. True if its target changed.
[[gnu::always_inline]] inline bool evaluate(Thread& thread, Wave& wave, Node& node, char* arena) {
    if (rarely(wave.rehearsed != nullptr)) return rehearse(wave, node);
    set(node, running);
    node.stamp = wave.stamp;
    bool changed = false;
    try {
        changed = node.site->run(&node, arena);
    } catch (...) {
        keep_fault(wave);
        // It may have left sources unbound.
        disturb(cell_at(target_of(node)));
        changed = has(node, assigning); // an assignment that threw may have got part of the way
    }
    clear(node, running);
    if (rarely(has(node, conditional | unbound | waiting | assigning))) finish_evaluation(thread, wave, node);
    return changed;
}

// Whether a reader may run now. `more_inputs` is the flag that says that it has others to wait for.
[[gnu::always_inline]] inline bool is_ready(const Wave& wave, Node& node, unsigned more_inputs, char* arena) {
    constexpr unsigned obstacles = hidden | reacts | running | dirty | pending | unbound;
    return !has(node, obstacles | more_inputs) && !has_run_since(node, wave.stamp) &&
           !has(*reinterpret_cast<Cell*>(arena + target_of(node)), origin);
}

// Applies a constraint, and then the chain that hangs on it.
[[gnu::always_inline]] inline void follow(Thread& thread, Wave& wave, Node* node, char* arena) {
    while (evaluate(thread, wave, *node, arena)) {
        const Ref target = target_of(*node);
        const Cell& cell = *reinterpret_cast<Cell*>(arena + target);
        if (rarely(has(cell, overlapped) || is_monitored(cell))) return announce(thread, wave, target);
        const Ref readers = cell.readers;
        if (readers == 0) return;
        if (readers & tag_bits) return wave.changes.push_back({target, target});
        node = reinterpret_cast<Node*>(arena + readers);
        if (!is_ready(wave, *node, fed_twice, arena)) return enqueue(thread, wave, readers, {target, target});
        wave.in_order = false;
    }
}

// Tells the readers of a cell. With `at_once`, those that wait for nothing else run now.
[[gnu::always_inline]] inline void tell_readers(Thread& thread, Wave& wave, Change change, bool at_once) {
    char* const arena = hcpp_hub.arena;
    const Cell& cell = *reinterpret_cast<Cell*>(arena + change.cell);
    const unsigned more_inputs = has(cell, fed) ? fed_twice : fed_once;
    wave.iterating = change.cell;
    wave.in_order = false;
    for_each_entry(cell.readers, [&](Ref entry) __attribute__((always_inline)) {
        auto* node = reinterpret_cast<Node*>(arena + entry);
        if (at_once && !(entry & tag_bits) && is_ready(wave, *node, more_inputs, arena))
            follow(thread, wave, node, arena);
        else
            enqueue(thread, wave, entry, change);
    });
    wave.iterating = 0;
}

inline void tell_changes(Thread& thread, Wave& wave) {
    for (std::size_t at = 0; at < wave.changes.size(); ++at) {
        const Change change = wave.changes[at];
        const Cell& cell = cell_at(change.cell);
        if (rarely(has(cell, redefining))) rebind_readers(thread, wave, change.cell);
        // Several constraints may change the parts of one region, so its readers must be sorted.
        tell_readers(thread, wave, change, !has(cell, overlapped) && wave.heirs.empty());
    }
    wave.changes.clear();
}

inline void apply(Thread& thread, Wave& wave, Node& node) {
    const bool is_due = has(node, dirty);
    clear(node, dirty | pending | pulling);
    if (!is_due || has(node, dead) || is_asleep(node)) return;
    clear(node, unbound);
    wave.in_order = true;
    follow(thread, wave, &node, hcpp_hub.arena);
}

inline void apply_next_in_order(Thread& thread, Wave& wave) {
    Node& node = node_at(wave.order.back());
    wave.order.pop_back();
    if (!has(node, pending)) return;
    if (rarely(has(node, checking))) {
        clear(node, checking);
        if (pull_inputs(wave, node)) return;
    }
    apply(thread, wave, node);
}

inline void make_all_due(Wave& wave, Vector<Ref>& nodes) {
    for (const Ref node : nodes)
        if (!has(node_at(node), dead | running)) make_due(wave, node_at(node));
    nodes.clear();
}

inline void run_constraints(Thread& thread, Wave& wave) {
    // Constraints that keep changing each other's inputs are a cycle, though no edge shows it.
    constexpr unsigned most_passes = 64;
    for (unsigned pass = 1;;) {
        if (!wave.changes.empty()) tell_changes(thread, wave);
        if (rarely(!wave.heirs.empty())) make_all_due(wave, wave.heirs);
        if (!wave.order.empty()) {
            for (; !wave.due.empty(); wave.due.pop_back()) order_after_inputs(wave, node_at(wave.due.back()));
            apply_next_in_order(thread, wave);
        } else if (wave.due.size() == 1) {
            Node& node = node_at(wave.due.back());
            wave.due.clear();
            apply(thread, wave, node);
        } else if (!wave.due.empty()) {
            let_targets_move_first(thread, wave);
            sort_due(wave);
        } else if (usually(wave.late.empty())) {
            return;
        } else if (++pass <= most_passes) {
            wave.stamp = ++thread.stamp;
            make_all_due(wave, wave.late);
        } else {
            for (; !wave.late.empty(); wave.late.pop_back()) skip(wave, node_at(wave.late.back()));
        }
    }
}

} // namespace hcpp::core
