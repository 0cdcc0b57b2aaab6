// HCPP_TRACE: each propagation as a tree of causes, on standard error.
#pragma once

#include "../thread/thread.h"
#include "printing.h"

namespace hcpp::core {

[[gnu::cold]] inline void print_trace(Trace& trace) {
    constexpr std::size_t deepest = 40; // a long chain would be all margin
    Text output;
    Vector<std::size_t> todo{trace.lines[0].first_child};
    while (!todo.empty()) {
        const Trace::Line& line = trace.lines[todo.back()];
        const bool is_end = todo.back() == 0;
        todo.pop_back();
        if (is_end) continue;
        output += "hcpp: " + Text(2 * std::min(line.depth - 1, deepest), ' ');
        if (line.depth - 1 > deepest) output += formatted("[%zu] ", line.depth - 1);
        output += line.text + '\n';
        todo.insert(todo.end(), {line.next, line.first_child});
    }
    std::fwrite(output.data(), 1, output.size(), stderr);
    trace = {};
}

[[gnu::cold]] inline std::size_t add_line(Trace& trace, std::size_t parent, Text text) {
    const std::size_t added = trace.lines.size();
    trace.lines.push_back({std::move(text), trace.lines[parent].depth + 1});
    Trace::Line& above = trace.lines[parent];
    (above.last_child ? trace.lines[above.last_child].next : above.first_child) = added;
    above.last_child = added;
    return added;
}

// A construct hangs under the latest change to anything that it is bound to.
[[gnu::cold]] inline std::size_t cause_of(const Trace& trace, Node& node) {
    std::size_t cause = trace.current;
    const auto consider = [&](Edge edge) {
        const auto found = trace.line_of_cell.find(edge.cell);
        if (found != trace.line_of_cell.end()) cause = std::max(cause, found->second);
    };
    if (node.site->kind == hcpp_monitor) consider(edges_of(node)[0]);
    for_each_input(node, consider);
    return cause;
}

// `before` is a scalar's old value.
[[gnu::cold]] inline void trace_change(Thread& thread, Cell& cell, std::uint64_t before) {
    const Use use = use_of(cell);
    if (!use.text) return;
    Text was, now;
    if (is_region(cell)) {
        now = region_text(cell);
        was = std::exchange(shared().printed[ref_of(cell)], now);
    } else {
        was = scalar_text(before, cell.shape);
        now = scalar_text(cell.shadow, cell.shape);
    }
    const Text change = now.empty() ? " modified" : was.empty() ? ": " + now : ": " + was + " -> " + now;
    Trace& trace = thread.trace;
    trace.line_of_cell[ref_of(cell)] = add_line(trace, trace.current, use.text + change);
}

// Returns the line that was current.
[[gnu::cold]] inline std::size_t trace_way_back(Trace& trace, Node& link) {
    const auto view = trace.line_of_cell.find(target_of(link));
    const std::size_t cause = std::max(trace.current, view == trace.line_of_cell.end() ? 0 : view->second);
    const Text text = Text("way back ") + link.site->text + " (" + place_of(*link.site) + ')';
    return std::exchange(trace.current, add_line(trace, cause, text));
}

[[gnu::cold]] inline void trace_rebinding(Thread& thread, Node& node, unsigned index) {
    if (!(node.site->lvalues[index].flags & hcpp_indirect)) return;
    Trace& trace = thread.trace;
    trace.line_of_cell.erase(edges_of(node)[index].cell);
    add_line(trace, cause_of(trace, node),
             Text("rebind ") + node.site->lvalues[index].text + " (" + place_of(*node.site) + ')');
}

} // namespace hcpp::core
