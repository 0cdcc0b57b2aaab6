// Questions about the graph of constraints, for a wave that cannot just follow it.
#pragma once

#include "binding.h"

namespace hcpp::core {

// Two constraints on parts of one object, such as `a := f(); b := g();` in a class, both read the
// whole object. That says nothing of their order. Under the lock.
inline bool reads_around_own_target(const Cell& cell, Node& reader) {
    return is_region(cell) && target_of(reader) != ref_of(cell) && target_of(reader) != 0 &&
           covers(cell, address_of(cell_at(target_of(reader))));
}

// Visits the constraints that depend directly on the target of `node`.
template <class Visit> HCPP_HOT void for_each_dependent(Node& node, Visit visit) {
    const auto readers_of = [&](Cell& cell, bool is_target) __attribute__((always_inline)) {
        for_each_entry(cell.readers, [&](Ref entry) __attribute__((always_inline)) {
            Node& reader = node_in(entry);
            if ((entry & parked) || &reader == &node || has(reader, reacts | hidden | running)) return;
            if (is_target || !reads_around_own_target(cell, reader)) visit(reader);
        });
    };
    Cell& target = cell_at(target_of(node));
    readers_of(target, true);
    if (usually(!has(target, overlapped))) return;
    const Lock lock;
    scan_overlapping(target, [&](Cell& cell) { readers_of(cell, false); });
}

// Whether a change to the target of `start` leads to a constraint on `goal`.
inline bool leads_to(Thread& thread, Node& start, Ref goal) {
    Vector<Ref>& queue = thread.scratch;
    queue.assign(1, ref_of(start));
    bool found = false;
    for (std::size_t at = 0; at < queue.size() && !found; ++at) {
        for_each_dependent(node_at(queue[at]), [&](Node& next) {
            found |= target_of(next) == goal;
            if (has(next, visited)) return;
            set(next, visited);
            queue.push_back(ref_of(next));
        });
    }
    for (const Ref node : queue) clear(node_at(node), visited);
    return found;
}

// The constraint on a written cell must not run if it is on a cycle. Any other follows its sources as usual,
// as when a whole object is assigned.
HCPP_APART void protect_origin(Wave& wave, Ref written) {
    Cell& cell = cell_at(written);
    if (top_constraint(cell) == 0 || has(cell, origin)) return;
    Node& writer = node_at(top_constraint(cell));
    if (written != wave.sole_origin && !(has(writer, fed_once) && leads_to(*wave.thread, writer, written))) return;
    set(cell, origin);
    wave.add(wave.origins, written, constraints_left);
}

// Moves the chosen nodes to the end, and otherwise keeps the order.
template <class IsChosen> void put_last(Vector<Ref>& nodes, Vector<Ref>& scratch, IsChosen is_chosen) {
    scratch.clear();
    std::size_t kept = 0;
    for (const Ref node : nodes) (is_chosen(node_at(node)) ? scratch.emplace_back() : nodes[kept++]) = node;
    std::copy(scratch.begin(), scratch.end(), nodes.begin() + static_cast<std::ptrdiff_t>(kept));
}

// Where the graph leaves a choice, targets move before anything is written to them.
HCPP_APART void let_targets_move_first(Wave& wave) {
    // A guarded constraint that is about to move may hide one that is due.
    put_last(wave.due, wave.thread->scratch, [](Node& node) { return !(edges_of(node)[0].state & hcpp_stale); });
    // `p := c ? &a : &b; *p := f(c);` is a cycle, since `&a` involves `a`. The last is where a cycle starts.
    put_last(wave.due, wave.thread->scratch, [](Node& node) { return has(cell_at(target_of(node)), redefining); });
}

// Puts `due` and all that depends on it into `order`: reverse postorder, so a cycle is cut where
// it closes. Of independent constraints, the one told first runs first.
HCPP_APART void sort_due(Wave& wave) {
    constexpr Ref expanded = 1;
    Vector<Ref>& stack = wave.due;
    while (!stack.empty()) {
        Node& node = node_in(stack.back());
        if (stack.back() & expanded) {
            stack.pop_back();
            wave.order.push_back(ref_of(node));
        } else if (has(node, pending | dead)) {
            stack.pop_back();
        } else {
            set(node, pending);
            stack.back() |= expanded;
            for_each_dependent(node, [&](Node& next) __attribute__((always_inline)) {
                if (has(next, pending)) return;
                if (has(next, dirty) || (!has_run_since(wave.stamp, next) && !is_protected(wave, next)))
                    stack.push_back(ref_of(next));
            });
        }
    }
}

// For a constraint whose place in the order is not known: its inputs are looked at first.
inline void order_after_inputs(Wave& wave, Node& node) {
    set(node, pending | checking);
    wave.order.push_back(ref_of(node));
}

// Puts the pending writers of the inputs of `node` ahead of it. False if there are none.
inline bool pull_inputs(Wave& wave, Node& node) {
    const std::size_t size = wave.order.size();
    clear(node, checking);
    wave.order.push_back(ref_of(node));
    set(node, pulling);
    for (unsigned index = 1; index < node.site->lvalue_count; ++index) {
        const Edge edge = edges_of(node)[index];
        if (edge.state & hcpp_parked) continue;
        for_each_writer(cell_at(edge.cell), [&](Node& writer) {
            if (has(writer, pending) && !has(writer, pulling)) order_after_inputs(wave, writer);
        });
    }
    if (wave.order.size() > size + 1) return true;
    wave.order.pop_back();
    return false;
}

} // namespace hcpp::core
