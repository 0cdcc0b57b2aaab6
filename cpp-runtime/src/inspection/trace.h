// HCPP_TRACE: each propagation on standard error, in its order and with its causes.
#pragma once

#include "trace_lines.h"

#include <dlfcn.h>
#pragma weak dladdr

namespace hcpp::core {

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

[[gnu::cold]] inline Subject subject_of(const Node& node) { return {node.site->text, object_of(node), node.site}; }

// What tells this storage from other storage of the same name.
[[gnu::cold]] inline Text whose(const Use& use, const Cell& cell) {
    if (use.scope && use.scope->site->class_name) return object_of(*use.scope);
    Dl_info module{};
    const bool is_global = dladdr && dladdr(bytes_at(address_of(cell)), &module);
    return use.is_indirect && !is_global ? formatted(" at 0x%" PRIxPTR, address_of(cell)) : Text();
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
    trace.line_of_cell[ref_of(cell)] = add_line(trace, trace.current, use.text + change, {use.text, whose(use, cell)});
}

// Returns the line that was current.
[[gnu::cold]] inline std::size_t trace_way_back(Trace& trace, Node& link) {
    const auto view = trace.line_of_cell.find(target_of(link));
    const std::size_t cause = std::max(trace.current, view == trace.line_of_cell.end() ? 0 : view->second);
    const Text text = Text("way back ") + link.site->text + " (" + place_of(*link.site) + ')';
    return std::exchange(trace.current, add_line(trace, cause, text, subject_of(link)));
}

[[gnu::cold]] inline void trace_rebinding(Thread& thread, Node& node, unsigned index) {
    if (!(node.site->lvalues[index].flags & hcpp_indirect)) return;
    Trace& trace = thread.trace;
    trace.line_of_cell.erase(edges_of(node)[index].cell);
    add_line(trace, cause_of(trace, node),
             Text("rebind ") + node.site->lvalues[index].text + " (" + place_of(*node.site) + ')',
             {node.site->lvalues[index].text, object_of(node), node.site});
}

} // namespace hcpp::core
