// A propagation from start to end: collects the cells of a write, and takes the five steps in order.
#pragma once

#include "progress.h"
#include "reactions.h"
#include "verify.h"

#include <tuple>

namespace hcpp::core {

[[gnu::always_inline]] inline Wave& open_wave(Thread& thread) {
    if (rarely(thread.step != nullptr)) interrupt_replay(thread);
    return push_wave(thread);
}

// Steps 4 and 5.
[[gnu::noinline]] inline void react(Thread& thread, Wave& wave) {
    for (std::size_t at = 0; at < wave.skipped.size(); ++at) {
        Node& node = node_at(wave.skipped[at]);
        if (!has(node, dead)) bind_sources(thread, wave, node);
    }
    wave.skipped.clear();
    wave.heirs.clear();
    if (!wave.alerts.empty()) {
        for (const Ref test : wave.tests) bind_ahead_of_monitors(wave, node_at(test));
        run_monitors(thread, wave);
    }
    if (!wave.tests.empty()) test_preconditions(thread, wave);
    wave.has_reactions = wave.abandoned = false;
}

[[gnu::noinline]] inline void close_wave_slowly(Thread& thread, Wave& wave, bool may_throw) {
    if (wave.has_reactions) react(thread, wave);
    wave.sole_origin = 0;
    thread.wave = wave.outer;
    if (has_dead(thread)) bury_dead(thread);
    if (rarely(shared().tracing) && !thread.wave) print_trace(thread.trace);
    if (usually(!wave.fault)) return;
    const std::exception_ptr fault = std::exchange(wave.fault, nullptr);
    if (may_throw) std::rethrow_exception(fault);
}

// A guard's destructor must not throw over an exception that is already leaving.
inline bool guard_may_throw() { return std::uncaught_exceptions() == 0; }

// Step 2.
inline void run_monitors_of_writes(Thread& thread, Wave& wave) {
    wave.correcting = true;
    for (const Ref cell : wave.written) {
        if (!has(cell_at(cell), redefining)) continue;
        wave.iterating = cell;
        for_each_entry(cell_at(cell).readers, [&](Ref entry) { bind_ahead_of_monitors(wave, node_in(entry)); });
    }
    wave.iterating = 0;
    wave.correcting = false;
    run_monitors(thread, wave);
}

// A constraint's own evaluation has modified an object, say by a getter with a cache. The
// constraints that have already run are not run again, or each would start all the others.
inline bool is_side_effect_on_objects(const Wave& wave) {
    return wave.outer && wave.outer->applying && std::all_of(wave.written.begin(), wave.written.end(), [](Ref cell) {
               return is_region(cell_at(cell)) && !(region_of(cell_at(cell)).type.flags & hcpp_library);
           });
}

// Steps 2 and 3, for all that has been collected.
inline void propagate(Thread& thread, Wave& wave) {
    std::size_t exact = 0;
    for (const Ref ref : wave.written) {
        Cell& cell = cell_at(ref);
        clear(cell, collected);
        if (!is_region(cell))
            wave.sole_origin = exact++ == 0 ? ref : 0;
        else if (!has(cell, retired) && region_of(cell).staleness != Staleness::none)
            refresh(thread, cell);
    }
    if (wave.written.size() == 1)
        wave.sole_origin = wave.written[0];
    else if (wave.is_wide)
        wave.sole_origin = 0;
    wave.is_wide = false;
    if (!wave.alerts.empty()) run_monitors_of_writes(thread, wave);

    wave.stamp = !wave.written.empty() && is_side_effect_on_objects(wave) ? wave.outer->stamp : ++thread.stamp;
    wave.applying = true;
    protect_origins(thread, wave);
    const bool at_once = wave.written.size() == 1 && wave.heirs.empty() && !has(cell_at(wave.written[0]), overlapped);
    for (const Ref cell : wave.written) tell_readers(thread, wave, {cell, 0}, at_once);
    run_constraints(thread, wave);
    unprotect_origins(wave);
    wave.applying = false;
    wave.written.clear();
}

class Write;
inline void abandon_scope(Write& write, Ticket& scope);

// Gathers the cells of one write into a wave of its own, or into the open batch.
class Write {
public:
    explicit Write(Thread& writer)
        : thread(writer), wave(writer.batch ? *writer.batch : open_wave(writer)), first(wave.hits.size()) {
        while (rarely(thread.scopes != nullptr) && is_below(*thread.scopes, stack_depth()))
            abandon_scope(*this, *thread.scopes);
    }

    // Under the lock. `always` counts the scalar though it is as it was.
    void scalar(Cell& cell, bool always) {
        const std::uint64_t before = cell.shadow;
        if (!absorb(cell) && !always) return;
        if (rarely(shared().tracing)) trace_change(thread, cell, before);
        wave.hits.push_back(ref_of(cell));
    }

    void region(Cell& cell, Staleness staleness) {
        Region& region = region_of(cell);
        if (region.type.parts && staleness != Staleness::none)
            region.staleness = region.staleness == Staleness::none ? staleness : Staleness::all;
        if (wave.hits.size() == first || wave.hits.back() != ref_of(cell)) wave.hits.push_back(ref_of(cell));
    }

    // The write is to more than one scalar's worth of storage, watched or not.
    void widen() { wave.is_wide = true; }

    void finish(bool may_throw) {
        if (wave.hits.size() > first) note_writer(thread), rebind();
        if (thread.batch) {
            if (has_dead(thread)) bury_dead(thread);
            return;
        }
        if (!wave.written.empty() || !wave.heirs.empty()) propagate(thread, wave);
        wave.is_wide = false;
        close_wave_slowly(thread, wave, may_throw);
    }

    Thread& thread;
    Wave& wave;

private:
    // Parts come before the objects around them, and otherwise in address order.
    void sort_hits() {
        const auto key = [](Ref ref) {
            const Range extent = extent_of(cell_at(ref));
            return std::tuple(is_region(cell_at(ref)) ? extent.size() : 0, extent.begin, ref);
        };
        const auto begin = wave.hits.begin() + static_cast<std::ptrdiff_t>(first);
        std::sort(begin, wave.hits.end(), [&](Ref a, Ref b) { return key(a) < key(b); });
        wave.hits.erase(std::unique(begin, wave.hits.end()), wave.hits.end());
    }

    // A container may have changed an element in place, as `erase` does, and told only of itself.
    void examine_monitored_elements(Cell& container) {
        for_each_entry(container.readers, [&](Ref entry) {
            Node& node = node_in(entry);
            if (node.site->kind != hcpp_monitor || target_of(node) == 0) return;
            Cell& element = cell_at(target_of(node));
            const std::uint64_t before = element.shadow;
            if (is_region(element) || !absorb(element)) return;
            if (rarely(shared().tracing)) trace_change(thread, element, before);
            collect(ref_of(element), top_monitor(element));
        });
    }

    // An element that was written is still that element once its container has moved it.
    void rebind_keeping_alerts(Cell& container) {
        const auto is_void = [](Alert alert) { return target_of(node_at(alert.monitor)) != alert.cell; };
        for (Alert& alert : wave.alerts)
            if (is_void(alert)) alert.was_void = true;
        rebind_readers(thread, wave, ref_of(container));
        for (Alert& alert : wave.alerts) {
            Node& monitor = node_at(alert.monitor);
            if (std::exchange(alert.was_void, false) || !is_void(alert) || target_of(monitor) == 0) continue;
            alert.cell = target_of(monitor);
            monitor.stamp = wave.stamp;
        }
    }

    void collect(Ref ref, Ref monitor) {
        if (monitor != 0) alert(wave, monitor, ref);
        if (has(cell_at(ref), collected)) return;
        set(cell_at(ref), collected);
        wave.written.push_back(ref);
    }

    // Step 1. A monitor is alerted first, so one that only now arrives on a written cell is not.
    void rebind() {
        if (wave.hits.size() - first > 1) sort_hits();
        std::size_t end = first;
        for (std::size_t at = first; at < wave.hits.size(); ++at) {
            const Ref ref = wave.hits[at];
            Cell& cell = cell_at(ref);
            if (is_region(cell) && defer_if_held(thread, ref)) continue;
            if (rarely(shared().tracing) && is_region(cell)) trace_change(thread, cell, 0);
            collect(ref, top_monitor(cell));
            wave.hits[end++] = ref;
        }
        wave.hits.resize(end);
        for (std::size_t at = first; at < end; ++at) {
            Cell& cell = cell_at(wave.hits[at]);
            if (!has(cell, redefining)) continue;
            if (is_region(cell) && region_of(cell).type.elements && !wave.alerts.empty())
                rebind_keeping_alerts(cell);
            else
                rebind_readers(thread, wave, ref_of(cell));
            if (is_region(cell)) examine_monitored_elements(cell);
        }
        wave.hits.resize(first);
        if (rarely(shared().verifying)) verify_after_write(thread);
    }

    std::size_t first;
};

// Lets go of the regions that a ticket holds, and tells of those that were modified meanwhile.
inline void end_holds(Write& write, Ticket& ticket, unsigned scope_flags = 0) {
    Thread& thread = write.thread;
    while (!ticket.holds.empty()) {
        const Ticket::Hold hold = ticket.holds.back();
        ticket.holds.pop_back();
        thread.dead_cells.push_back(hold.cell);
        Cell& cell = cell_at(hold.cell);
        Region& region = region_of(cell);
        if (has(cell, retired)) continue;
        if (scope_flags & (hcpp_lends | hcpp_destroys)) region.is_unsettled = (scope_flags & hcpp_destroys) != 0;
        if ((scope_flags & hcpp_destroys) && ticket.range.contains(region.extent))
            region.is_outdated = true;
        else if (hold.modified)
            write.region(cell, region.has_users_container ? Staleness::all : Staleness::none);
        else if (region.is_outdated && (scope_flags & hcpp_lends))
            refresh(thread, cell);
    }
}

inline void abandon_scope(Write& write, Ticket& scope) {
    unlink_ticket(write.thread.scopes, scope);
    end_holds(write, scope);
    abandon(write.thread, scope);
}

} // namespace hcpp::core
