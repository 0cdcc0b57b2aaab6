// HCPP_VERIFY: reports watched values that differ from what the runtime last saw.
// It changes nothing, so the program behaves as it would without it.
#pragma once

#include "../memory/readable.h"
#include "../thread/coverage.h"
#include "printing.h"

namespace hcpp::core {

// Decides which cells can be compared. Hold the lock while it lives.
class Survey {
public:
    // At exit, every stack frame that a pointer may still name is gone.
    Survey(Thread& thread, bool exiting) {
        if (thread.stack.size() == 0) thread.stack = stack_of_this_thread();
        dead_stack = thread.stack;
        // On a fiber's stack, the thread's own is all alive.
        if (!exiting)
            dead_stack.end = dead_stack.overlaps({stack_depth(), stack_depth() + 1}) ? stack_depth() : dead_stack.begin;
    }

    bool differs(const Cell& scalar) {
        return may_read(scalar, extent_of(scalar)) && load_scalar(address_of(scalar), scalar.shape) != scalar.shadow;
    }

    bool differs(Span& span) {
        const Cell& cell = cell_at(span.cell);
        const Region& region = region_of(cell);
        // The constructors and destructors of derived classes set the pointer to the virtual table.
        const bool has_table = (region.type.flags & hcpp_polymorphic) && span.range.begin == address_of(cell);
        const std::size_t skipped = has_table ? sizeof(void*) : 0;
        const bool is_known = !region.is_moved_from && (!region.is_outdated || region.range.overlaps(span.range));
        return is_current(span) && is_known && may_read(cell, span.range) &&
               std::memcmp(span.shadow() + skipped, bytes_at(span.range.begin + skipped),
                           span.range.size() - skipped) != 0;
    }

    // If its own bytes differ, what it used to own may have been freed.
    bool region_differs(const Cell& cell) {
        return may_read(cell, extent_of(cell)) && any_span(region_of(cell), [&](Span& span) { return differs(span); });
    }

    bool cell_differs(const Cell& cell) { return is_region(cell) ? region_differs(cell) : differs(cell); }

    // Visits each cell that changed unseen.
    template <class Visit> void everything(Visit visit) {
        const auto check = [&](Cell& cell) {
            if (cell_differs(cell)) visit(cell);
        };
        scan(everywhere(), check, [&](Span& span) {
            if (region_of(cell_at(span.cell)).first == ref_of(span)) check(cell_at(span.cell));
        });
    }

private:
    bool may_read(const Cell& cell, Range range) {
        return use_of(cell).text && !dead_stack.overlaps(range) && readable(range);
    }

    Range dead_stack;
    Readability readable;
};

[[gnu::cold]] inline void report_unseen(const Cell& cell) {
    Text values;
    if (!is_region(cell))
        values = " from " + scalar_text(cell.shadow, cell.shape) + " to " +
                 scalar_text(load_scalar(address_of(cell), cell.shape), cell.shape);
    const Use use = use_of(cell);
    const Text report = place_of(*use.site) + ": '" + use.text + "' changed unseen" + values;
    Text& last = shared().reported[address_of(cell) * 2 + is_region(cell)];
    if (last != report) std::fprintf(stderr, "hcpp: %s\n", report.c_str());
    last = report;
}

// Other threads' variables are not ours to read, so with threads only `verify_node` is left.
[[gnu::cold]] inline void verify_everything(bool exiting) {
    if (single_threaded()) Survey(this_thread(), exiting).everything(report_unseen);
}

// A large program is surveyed less often, to keep the cost of a write bounded.
[[gnu::cold]] inline void verify_after_write(Thread& thread) {
    constexpr std::size_t cells_per_write = 1000;
    if (thread.calls || !single_threaded() || ++thread.unverified_writes * cells_per_write < cell_count()) return;
    thread.unverified_writes = 0;
    verify_everything(false);
}

[[gnu::cold]] inline void verify_node(Thread& thread, Node& node, bool with_regions, bool exiting) {
    if (thread.calls) return;
    const Lock lock;
    Survey survey(thread, exiting);
    const auto check = [&](Edge edge) {
        const Ref ref = edge.cell;
        if (ref != 0 && (with_regions || !is_region(cell_at(ref))) && survey.cell_differs(cell_at(ref)))
            report_unseen(cell_at(ref));
    };
    if (first_input(node) == 1) check(edges_of(node)[0]);
    for_each_input(node, check);
}

} // namespace hcpp::core
