// Collects the cells of a write that is more than a store to one scalar, or of a batch, and takes step 1 for them.
#pragma once

#include "../inspection/verify.h"
#include "../thread/lifting.h"
#include "steps.h"

#include <tuple>

namespace hcpp::core {

HCPP_HOT Wave& start_collecting(Thread& thread) {
    Wave& wave = open_wave(thread);
    wave.stamp = ++thread.stamp;
    wave.sole_origin = 0;
    wave.stored.clear();
    wave.step = Step::other;
    wave.is_wide = false;
    if (rarely(shared().tracing)) wave.work |= tidying_left;
    return wave;
}

HCPP_HOT void finish_collecting(Wave& wave, bool may_throw) {
    if (wave.work & constraints_left) propagate_collected(wave);
    close_wave(wave, may_throw);
}

class Write;
[[gnu::cold]] inline void abandon_scope(Write& write, Ticket& scope);

// Gathers the cells of one write into a wave of its own, or into the open batch.
class Write {
public:
    [[gnu::always_inline]] explicit Write(Thread& writer)
        : thread(writer), wave(writer.batch ? *writer.batch : start_collecting(writer)), first(wave.hits.size()) {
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

    // `is_stale`: what it owns may no longer be where it was.
    void region(Cell& cell, bool is_stale) {
        region_of(cell).is_stale |= (is_stale && region_of(cell).holder) || is_snapshot(region_of(cell));
        if (wave.hits.size() == first || wave.hits.back() != ref_of(cell)) wave.hits.push_back(ref_of(cell));
    }

    // All of `range` counts. Only an assignment to an object can have moved what lies in it.
    void assigned(Range range, bool may_move) {
        if (is_muted(thread, range)) return;
        const auto on_scalar = [&](Cell& cell) {
            if (!(extent_of(cell) == range)) widen();
            scalar(cell, true);
        };
        const Lock lock;
        scan(range, on_scalar, [&](Span& span) {
            absorb(span, range);
            Region& around = region_of(cell_at(span.cell));
            around.is_outdated |= around.has_users_container;
            region(cell_at(span.cell), may_move || range.contains(around.range));
        });
    }

    // The write is to more than one scalar's worth of storage, watched or not.
    void widen() { wave.is_wide = true; }

    [[gnu::always_inline]] void finish(bool may_throw) {
        if (wave.hits.size() > first) note_writer(thread), rebind();
        thread.batch ? bury_dead(thread) : finish_collecting(wave, may_throw);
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
            collect(ref_of(element));
        });
    }

    // An element that was written is still that element once its container has moved it.
    void rebind_keeping_alerts(Cell& container) {
        const auto is_void = [](Alert alert) { return target_of(node_at(alert.monitor)) != alert.cell; };
        for (Alert& alert : wave.alerts)
            if (is_void(alert)) alert.was_void = true;
        rebind_readers(wave, ref_of(container));
        for (Alert& alert : wave.alerts) {
            Node& monitor = node_at(alert.monitor);
            if (std::exchange(alert.was_void, false) || !is_void(alert) || target_of(monitor) == 0) continue;
            alert.cell = target_of(monitor);
            if (has(monitor, reacts)) monitor.stamp = wave.stamp;
        }
    }

    void collect(Ref ref) {
        alert_monitor(wave, cell_at(ref), ref);
        if (has(cell_at(ref), collected)) return;
        set(cell_at(ref), collected);
        if (rarely(shared().has_links)) alert_links(wave, cell_at(ref), 0);
        wave.add(wave.written, ref, constraints_left);
    }

    // Step 1. A monitor is alerted first, so one that only now arrives on a written cell is not.
    [[gnu::noinline]] void rebind() {
        if (wave.hits.size() - first > 1) sort_hits();
        std::size_t end = first;
        for (std::size_t at = first; at < wave.hits.size(); ++at) {
            const Ref ref = wave.hits[at];
            Cell& cell = cell_at(ref);
            if (is_region(cell) && defer_if_held(thread, ref)) continue;
            if (rarely(shared().tracing) && is_region(cell)) trace_change(thread, cell, 0);
            collect(ref);
            wave.hits[end++] = ref;
        }
        wave.hits.resize(end);
        for (std::size_t at = first; at < end; ++at) {
            Cell& cell = cell_at(wave.hits[at]);
            if (!has(cell, redefining)) continue;
            if (is_region(cell) && region_of(cell).type.elements && !wave.alerts.empty())
                rebind_keeping_alerts(cell);
            else
                rebind_readers(wave, ref_of(cell));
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
    if (rarely(!ticket.lifted.empty())) {
        const Lock lock;
        restore_lifted(ticket);
    }
    while (!ticket.holds.empty()) {
        const Ticket::Hold hold = ticket.holds.take_last();
        add_dead_region(thread, hold.cell);
        Cell& cell = cell_at(hold.cell);
        Region& region = region_of(cell);
        if (is_retired(cell)) continue;
        if (scope_flags & (hcpp_lends | hcpp_destroys)) region.is_unsettled = (scope_flags & hcpp_destroys) != 0;
        if ((scope_flags & hcpp_destroys) && ticket.range.contains(region.range))
            region.is_outdated = true;
        else if (hold.modified)
            write.region(cell, region.has_users_container);
        else if (region.is_outdated && (scope_flags & hcpp_lends))
            refresh(thread, cell);
    }
}

inline void abandon_scope(Write& write, Ticket& scope) {
    note_reach(write.thread, scope);
    unlink_ticket(write.thread.scopes, scope);
    end_holds(write, scope);
    abandon(write.thread, scope);
}

} // namespace hcpp::core
