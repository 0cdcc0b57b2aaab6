// Puts constraints in dependency order, for a wave that cannot just follow the graph.
#pragma once

#include "binding.h"

namespace hcpp::core {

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
            const auto push = [&](Node& next) __attribute__((always_inline)) {
                if (has(next, pending)) return;
                if (has(next, dirty) || (!has_run_since(wave.stamp, next) && !is_protected(wave, next)))
                    stack.push_back(ref_of(next));
            };
            for_each_dependent(node, push, &wave.wholes);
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
    for_each_input(node, [&](Edge edge) {
        if (edge.state & hcpp_parked) return;
        for_each_writer(cell_at(edge.cell), [&](Node& writer) {
            if (has(writer, pending) && !has(writer, pulling)) order_after_inputs(wave, writer);
        });
    });
    if (wave.order.size() > size + 1) return true;
    wave.order.pop_back();
    return false;
}

} // namespace hcpp::core
