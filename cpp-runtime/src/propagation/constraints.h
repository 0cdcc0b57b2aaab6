// Step 3: runs the affected constraints in dependency order, each once.
//
// A constraint with one input that can change is run the moment that input does, so chains and trees need no
// planning. Any other waits in `due`. If it is alone there when all else is done, nothing can still change its
// inputs. Only if several wait is the graph below them sorted. Nothing is kept from one wave to the next.
#pragma once

#include "changes.h"
#include "totals.h"

namespace hcpp::core {

// ---- Readers that cannot run at once ----

HCPP_HOT void make_due(Wave& wave, Node& node) {
    if (!has(node, dirty | pending)) wave.add(wave.due, ref_of(node), constraints_left);
    set(node, dirty);
}

inline void skip(Wave& wave, Node& node) {
    if (has(node, unbound | conditional)) wave.add(wave.skipped, ref_of(node), bindings_left);
}

// A change with no cause is a write that started the wave.
HCPP_APART void enqueue_carefully(Wave& wave, Ref entry, Change change) {
    Node& node = node_in(entry);
    if ((entry & parked) || has(node, dirty)) return;
    if (has(node, reacts)) {
        if (is(node, hcpp_follows) && is_being_read(node)) return;
        if (node.site->kind == hcpp_precondition && std::exchange(node.stamp, wave.stamp) != wave.stamp)
            wave.add(wave.tests, ref_of(node), tests_left);
        return;
    }
    if (has(node, running) || is_asleep(node)) return;
    if (target_of(node) == change.cell && !(entry & redefines)) return; // its target is not a source
    if (is_protected(wave, node)) return skip(wave, node);
    if (has(node, pending) || !has_run_since(wave.stamp, node)) return make_due(wave, node);
    // An input has changed after it ran. Either that closes a cycle, or the graph has changed.
    if (change.cause != 0 && change.cause != target_of(node) && !leads_to(*wave.thread, node, change.cause))
        wave.add(wave.late, ref_of(node), constraints_left);
    else if (change.cause != 0 || has(node, unbound))
        skip(wave, node);
}

HCPP_HOT void enqueue(Wave& wave, Ref entry, Change change) {
    Node& node = node_in(entry);
    // The sort has found that it may run.
    const bool is_sorted = (node.flags & (pending | running | hidden)) == pending && !(entry & parked);
    is_sorted&& target_of(node) != change.cell ? set(node, dirty) : enqueue_carefully(wave, entry, change);
}

// ---- Evaluation ----

HCPP_APART void finish_evaluation(Wave& wave, Node& node) {
    if (has(node, assigning)) stop_muting(*wave.thread, node);
    if (has(node, dead)) return;
    if (has(node, waiting)) {
        clear(node, waiting);
        node.stamp = 0;
        for (unsigned index = 0; index < node.site->lvalue_count; ++index) edges_of(node)[index].state &= ~hcpp_reached;
        set(node, dirty);
        wave.work |= constraints_left;
        return wave.in_order ? order_after_inputs(wave, node) : wave.due.push_back(ref_of(node));
    }
    if (has(node, conditional)) park_unreached(*wave.thread, node);
    // Its own side effects have redefined it.
    if (has(node, unbound)) skip(wave, node);
}

// Returns the target if it has changed, or else 0.
HCPP_APART Ref evaluate(Wave& wave, Node& node) {
    set(node, running);
    bool changed = false;
    try {
        changed = node.site->run(&node, places.arena);
    } catch (...) {
        // A followed function that has met an input too early is run again.
        if (!has(node, waiting) || !std::current_exception()) keep_fault(wave);
        changed = has(node, assigning); // an assignment that threw may have got part of the way
    }
    clear(node, running);
    if (rarely(has(node, conditional | unbound | waiting | assigning))) finish_evaluation(wave, node);
    return changed ? target_of(node) : 0;
}

// Likewise, or 0 for a change that nothing is there to hear.
HCPP_HOT Ref apply(Wave& wave, Node& node) {
    HCPP_ASSERT(!has(node, reacts | running | dead | dirty | pending | unbound) && !is_asleep(node));
    node.stamp = wave.stamp;
    const Ref changed = node.site->compute(&node, places.arena);
    return usually(changed != hcpp_declined) ? changed : evaluate(wave, node);
}

// Whether a reader may run now. `other_inputs` is the flag that says that it has some to wait for.
HCPP_HOT bool is_ready(std::uint64_t stamp, Ref entry, unsigned other_inputs) {
    if (rarely(entry & tag_bits)) return false;
    Node& node = node_at(entry);
    return usually(!has(node, hidden | reacts | running | dirty | pending | unbound | other_inputs)) &&
           usually(!has_run_since(stamp, node)) && usually(!has(cell_at(target_of(node)), origin));
}

// A constraint has changed its target. Applies the chain that hangs on that, and leaves anything else for later.
HCPP_APART void pass_on(Wave& wave, Ref target) {
    while (target != 0) {
        const Cell& cell = cell_at(target);
        const Ref readers = cell.readers;
        if (rarely(has(cell, compound | monitored))) return announce(wave, cell, target);
        if (rarely(readers == 0)) return;
        if (rarely(readers & tag_bits)) return wave.add(wave.changes, {target, target}, constraints_left);
        if (!is_ready(wave.stamp, readers, fed_twice)) return enqueue(wave, readers, {target, target});
        target = apply(wave, node_at(readers));
    }
}

HCPP_HOT void run_or_enqueue_readers(Wave& wave, Change change) {
    const unsigned other_inputs = has(cell_at(change.cell), fed) ? fed_twice : fed_once;
    for_each_reader(wave, change.cell, [&](Ref entry) __attribute__((always_inline)) {
        if (!is_ready(wave.stamp, entry, other_inputs)) return enqueue(wave, entry, change);
        if (const Ref changed = apply(wave, node_at(entry))) pass_on(wave, changed);
    });
}

// With `at_once`, the readers that wait for nothing else run now.
HCPP_HOT void tell_readers(Wave& wave, Change change, bool at_once) {
    // Several constraints may each change a part of a compound cell, and an heir has yet to change its own.
    if (at_once && !has(cell_at(change.cell), compound) && wave.heirs.empty())
        return run_or_enqueue_readers(wave, change);
    for_each_entry(cell_at(change.cell).readers, [&](Ref entry) { enqueue_carefully(wave, entry, change); });
}

// ---- The rest of the step ----

HCPP_APART void tell_changes(Wave& wave) {
    for (std::size_t at = 0; at < wave.changes.size(); ++at) {
        const Change change = wave.changes[at];
        if (rarely(has(cell_at(change.cell), redefining))) rebind_readers(wave, change.cell);
        tell_readers(wave, change, true);
    }
    wave.changes.clear();
}

// For a constraint that nothing else is to precede.
HCPP_HOT void apply_in_order(Wave& wave, Node& node) {
    wave.in_order = true;
    const Ref changed = apply(wave, node);
    wave.in_order = false;
    if (changed != 0) pass_on(wave, changed);
}

// Null if a turn has come to nothing.
HCPP_HOT Node* take_turn(Wave& wave, Node& node) {
    if (rarely(has(node, checking)) && pull_inputs(wave, node)) return nullptr;
    const bool runs = has(node, dirty) && !has(node, dead) && !is_asleep(node);
    clear(node, dirty | pending | pulling | (runs ? unbound : 0));
    return runs ? &node : nullptr;
}

inline void make_all_due(Wave& wave, Vector<Ref>& nodes) {
    for (const Ref node : nodes)
        if (!has(node_at(node), dead | running)) make_due(wave, node_at(node));
    nodes.clear();
}

HCPP_APART void run_constraints(Wave& wave) {
    // Constraints that keep changing each other's inputs are a cycle, though no edge shows it.
    constexpr unsigned most_passes = 64;
    for (std::size_t pass = 1, passes_of_totals = 0, most_totals = 0;;) {
        if (!wave.changes.empty()) tell_changes(wave);
        if (rarely(!wave.heirs.empty())) make_all_due(wave, wave.heirs);
        Node* next = nullptr;
        if (!wave.order.empty()) {
            while (rarely(!wave.due.empty())) order_after_inputs(wave, node_at(wave.due.take_last()));
            Node& node = node_at(wave.order.take_last());
            if (has(node, pending)) next = take_turn(wave, node);
        } else if (wave.due.size() == 1) {
            next = take_turn(wave, node_at(wave.due.take_last()));
        } else if (!wave.due.empty()) {
            let_targets_move_first(wave);
            sort_due(wave);
            if (rarely(!wave.wholes.empty())) hold_back_totals(wave);
        } else if (usually(wave.late.empty())) {
            if (usually(wave.totals.empty())) break;
            most_totals = std::max(most_totals, wave.totals.size());
            Node& total = start_pass_of_total(wave);
            if (has(total, pending)) next = take_turn(wave, total);
            if (next && ++passes_of_totals > most_passes * most_totals) skip(wave, *std::exchange(next, nullptr));
        } else if (++pass <= most_passes) {
            wave.stamp = ++wave.thread->stamp;
            make_all_due(wave, wave.late);
        } else {
            while (!wave.late.empty()) skip(wave, node_at(wave.late.take_last()));
        }
        if (next) apply_in_order(wave, *next);
    }
    while (rarely(!wave.origins.empty())) clear(cell_at(wave.origins.take_last()), origin);
    wave.done(constraints_left);
}

} // namespace hcpp::core
