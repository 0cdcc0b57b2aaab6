// Makes a schedule by going through a propagation without evaluating anything. So a schedule has
// the very order that the propagation would have.
#pragma once

#include "constraints.h"

namespace hcpp::core {

class Rehearsal {
public:
    Rehearsal(Thread& writer, Schedule& into, Cell& source) : thread(writer), schedule(into) {
        schedule.address = 0;
        schedule.source = &source;
        schedule.steps.clear();
        schedule.redefined.clear();
        schedule.details.clear();
        schedule.successors.clear();
        positions.clear();
    }

    // False if the graph is larger than `most_steps`, or has something that only a wave can do.
    bool succeeds(std::size_t most_steps) {
        schedule.epoch = current_epoch();
        if (!record_order(most_steps) || !find_redefined() || !find_successors()) return false;
        const auto is_conditional = [](Schedule::Step step) { return has(*step.node, conditional); };
        const auto eager = std::find_if(schedule.steps.begin(), schedule.steps.end(), is_conditional);
        schedule.eager_end = schedule.steps.data() + (eager - schedule.steps.begin());
        schedule.due.assign(schedule.steps.size() / 64 + 1, 0);
        schedule.done.reserve(schedule.steps.size());
        skip_binding_checks();
        using Kind = Schedule::Kind;
        const bool is_simple =
            eager == schedule.steps.end() && !schedule.has_reactions && schedule.redefined.size() < 2;
        schedule.kind = fuse()                        ? Kind::fused
                        : !is_simple                  ? Kind::general
                        : !schedule.redefined.empty() ? Kind::redefinition
                        : schedule.steps.size() == 1  ? Kind::single
                                                      : Kind::plain;
        return true;
    }

private:
    bool record_order(std::size_t most_steps) {
        Cell& source = *schedule.source;
        Wave& wave = push_wave(thread);
        wave.rehearsed = &schedule;
        wave.steps_left = most_steps;
        wave.sole_origin = ref_of(source);
        set(source, origin);
        tell_readers(thread, wave, {ref_of(source), 0}, true);
        run_constraints(thread, wave);
        clear(source, origin);
        const bool is_complete = wave.steps_left != 0 && wave.skipped.empty() && !schedule.steps.empty();
        wave.rehearsed = nullptr;
        wave.alerts.clear();
        wave.tests.clear();
        wave.skipped.clear();
        wave.has_reactions = false;
        wave.sole_origin = 0;
        thread.wave = nullptr;
        for (const Schedule::Step step : schedule.steps) positions.emplace_back(ref_of(*step.node), positions.size());
        std::sort(positions.begin(), positions.end());
        const auto is_repeated = [](auto one, auto other) { return one.first == other.first; };
        return is_complete && std::adjacent_find(positions.begin(), positions.end(), is_repeated) == positions.end();
    }

    static constexpr std::uint32_t no_step = ~0U;

    std::uint32_t step_of(const Node& node) const {
        const auto found = std::lower_bound(positions.begin(), positions.end(), std::pair(ref_of(node), 0U));
        return found != positions.end() && found->first == ref_of(node) ? found->second : no_step;
    }

    // Only the sources of constraints that run may move.
    bool find_redefined() {
        bool is_simple = true;
        for_each_entry(schedule.source->readers, [&](Ref entry) {
            if (!(entry & redefines)) return;
            Node& node = node_in(entry);
            Edge* const edges = edges_of(node);
            Edge* const end = edges + node.site->lvalue_count;
            const auto is_unusual = [](Edge edge) { return edge.state & (hcpp_stale | hcpp_released | hcpp_dangling); };
            if (step_of(node) == no_step || std::any_of(edges, end, is_unusual)) {
                is_simple = false;
                return;
            }
            is_simple &= !mark_redefined(node, ref_of(*schedule.source));
            for (Edge* edge = edges; edge != end; ++edge) {
                if (edge->state & hcpp_stale) schedule.redefined.push_back({&node, edge});
                edge->state &= ~hcpp_stale;
            }
        });
        return is_simple;
    }

    // False if a reader comes before `first`, which is a cycle.
    bool add_successors(Cell& cell, std::uint32_t first, bool& has_reactions) {
        bool is_forward = true;
        set(cell, scheduled);
        has_reactions = is_monitored(cell);
        for_each_entry(cell.readers, [&](Ref entry) {
            Node& reader = node_in(entry);
            const std::uint32_t step = (entry & parked) ? no_step : step_of(reader);
            has_reactions |= has(reader, reacts);
            if (step == no_step || target_of(reader) == ref_of(cell)) return;
            is_forward &= step >= first;
            schedule.successors.push_back(step);
        });
        schedule.has_reactions |= has_reactions;
        return is_forward;
    }

    bool find_successors() {
        const auto count = [&] { return static_cast<std::uint32_t>(schedule.successors.size()); };
        schedule.has_reactions = false;
        bool is_forward = add_successors(*schedule.source, 0, schedule.source_has_reactions);
        schedule.source_successors_end = count();
        for (std::uint32_t step = 0; step < schedule.steps.size(); ++step) {
            bool has_reactions = false;
            is_forward &= add_successors(cell_at(target_of(*schedule.steps[step].node)), step + 1, has_reactions);
            schedule.details.push_back({count(), has_reactions});
        }
        return is_forward;
    }

    // A constraint that has all its l-values keeps them until one is redefined, and then it runs in full.
    void skip_binding_checks() {
        for (Schedule::Step& step : schedule.steps) {
            const Edge* edges = edges_of(*step.node);
            const auto is_bound = [](Edge edge) { return edge.cell != 0 && edge.state == position_of(edge); };
            if (std::all_of(edges, edges + step.node->site->lvalue_count, is_bound))
                step.run = step.node->site->run_bound;
        }
        for (const Schedule::Stale stale : schedule.redefined)
            schedule.steps[step_of(*stale.node)].run = stale.node->site->run;
    }

    // The fused function has its own order, which must agree with the graph as it now is.
    bool fuse() {
        const auto site_of = [&](std::uint32_t step) -> const hcpp_site& { return *schedule.steps[step].node->site; };
        const auto mask_of = [&](std::uint32_t begin, std::uint32_t end) {
            std::uint64_t mask = 0;
            for (; begin != end; ++begin)
                mask |= std::uint64_t{1} << site_of(schedule.successors[begin]).fused_position;
            return mask;
        };
        const hcpp_fused fused = site_of(0).fused;
        const auto is_member = [&](Schedule::Step step) { return step.node->site->fused == fused; };
        if (!fused || schedule.steps.size() < 4 ||
            !std::all_of(schedule.steps.begin(), schedule.steps.end(), is_member))
            return false;
        schedule.links.resize(64);
        std::uint32_t begin = schedule.source_successors_end;
        schedule.fused_due = mask_of(0, begin);
        for (std::uint32_t step = 0; step < schedule.steps.size(); ++step) {
            const std::uint64_t successors = mask_of(begin, schedule.details[step].successors_end);
            if (successors != 0 && __builtin_ctzll(successors) <= site_of(step).fused_position) return false;
            schedule.links[site_of(step).fused_position] = {&cell_at(target_of(*schedule.steps[step].node)),
                                                            successors};
            begin = schedule.details[step].successors_end;
        }
        schedule.fused = fused;
        return true;
    }

    Thread& thread;
    Schedule& schedule;
    Vector<std::pair<Ref, std::uint32_t>>& positions = schedule.positions;
};

// Counts a write that had no schedule. The effort of making one is in proportion to the count.
[[gnu::always_inline]] inline bool deserves_schedule(Schedules::Slot& slot, Address address) {
    constexpr std::uint32_t fewest_writes = 16;
    if (slot.candidate != static_cast<std::uint32_t>(address)) {
        slot.candidate = static_cast<std::uint32_t>(address);
        slot.writes = 0;
    }
    ++slot.writes;
    return slot.writes >= fewest_writes && (slot.writes & (slot.writes - 1)) == 0;
}

[[gnu::noinline]] inline void try_to_schedule(Thread& thread, Schedules::Slot& slot, Cell& source) {
    constexpr std::size_t steps_per_write = 8, most_steps = 1U << 16;
    if (slot.writes * steps_per_write > most_steps) slot.writes = 0;
    if (slot.writes == 0) return;
    if (!slot.schedule) slot.schedule = create<Schedule>();
    if (!Rehearsal(thread, *slot.schedule, source).succeeds(slot.writes * steps_per_write)) return;
    slot.schedule->address = address_of(source);
    slot.schedule->size = scalar_size(source.shape);
    // A graph that keeps changing is rehearsed less often.
    slot.writes = std::min(slot.writes, 64U);
}

} // namespace hcpp::core
