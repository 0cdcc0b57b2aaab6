// With HCPP_TRACE or HCPP_VERIFY, a node gets a copy of its site whose `run` looks on.
// So propagation itself has no test for either.
#pragma once

#include "trace.h"
#include "verify.h"

namespace hcpp::core {

struct ObservedSite : hcpp_site {
    bool (*original_run)(hcpp_node*, char*);
};

[[gnu::cold]] inline bool run_traced(Thread& thread, Node& node, const ObservedSite& site) {
    constexpr const char* kinds[] = {"constraint ", "monitor ", "precondition "};
    Trace& trace = thread.trace;
    const std::size_t line =
        add_line(trace, cause_of(trace, node), Text(kinds[site.kind]) + site.text + " (" + place_of(site) + ')',
                 subject_of(node));
    if (site.kind == hcpp_monitor) print_so_far(trace);
    const std::size_t outer = std::exchange(trace.current, line);
    const bool is_constraint = site.kind == hcpp_constraint;
    const Ref target = is_constraint ? target_of(node) : 0;
    const std::uint64_t before = cell_at(target).shadow;
    bool acted = false;
    try {
        acted = site.original_run(&node, places.arena);
    } catch (...) {
        add_outcome(trace, line, "threw");
        trace.current = outer;
        throw;
    }
    if (!acted && site.kind != hcpp_monitor) {
        add_outcome(trace, line, !is_constraint ? "not met" : has(node, waiting) ? "waits" : "no change");
    } else if (acted && is_constraint && target_of(node) != 0) {
        Cell& cell = cell_at(target_of(node));
        // The old value of storage that the target has only now joined is not known.
        if (target_of(node) == target || is_region(cell))
            trace_change(thread, cell, before);
        else
            trace_change(thread, cell, cell.shadow);
    }
    trace.current = outer;
    return acted;
}

[[gnu::cold]] inline bool run_observed(Node* node, char* arena) {
    Thread& thread = this_thread();
    const auto& site = static_cast<const ObservedSite&>(*node->site);
    if (shared().verifying) verify_node(thread, *node, false, false);
    return shared().tracing ? run_traced(thread, *node, site) : site.original_run(node, arena);
}

// Under the lock.
[[gnu::cold]] inline const hcpp_site* observed(const hcpp_site* site) {
    hcpp_site*& known = shared().observed_sites[site];
    if (!known) known = create<ObservedSite>();
    // Copied each time: after `dlclose`, another site may have this address.
    auto& copy = static_cast<ObservedSite&>(*known);
    if (copy.original_run != site->run || copy.text != site->text) {
        copy = {*site, site->run};
        copy.run = run_observed;
        copy.compute = [](Node*, char*) -> Ref { return hcpp_declined; };
    }
    return known;
}

} // namespace hcpp::core
