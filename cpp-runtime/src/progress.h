// How far the replay of a schedule has come, and how a wave takes over from there.
//
// A replay keeps none of a wave's records. If a step does anything that needs them, such as a write
// of its own, they are made first, just as a wave would have had them at that point.
#pragma once

#include "constraints.h"

namespace hcpp::core {

inline void make_successors_due(Schedule& schedule, std::uint32_t begin, std::uint32_t end) {
    for (; begin != end; ++begin) {
        const std::uint32_t step = schedule.successors[begin];
        schedule.due[step / 64] |= std::uint64_t{1} << step % 64;
    }
}

inline void note_done(Schedule& schedule, std::uint32_t step, bool changed) {
    schedule.due[step / 64] &= ~(std::uint64_t{1} << step % 64);
    schedule.done.push_back({step, changed});
    if (!changed) return;
    const std::uint32_t begin = step == 0 ? schedule.source_successors_end : schedule.details[step - 1].successors_end;
    make_successors_due(schedule, begin, schedule.details[step].successors_end);
}

// The steps before `next` have all run and changed their targets.
inline void become_selective(Schedule& schedule, const Schedule::Step* next) {
    if (std::exchange(schedule.is_selective, true)) return;
    schedule.done.clear();
    make_successors_due(schedule, 0, schedule.source_successors_end);
    for (std::uint32_t step = 0; schedule.steps.data() + step != next; ++step) note_done(schedule, step, true);
}

inline void alert_reactions(Thread& thread, Wave& wave, Ref cell) {
    if (const Ref monitor = top_monitor(cell_at(cell))) alert(wave, monitor, cell);
    for_each_entry(cell_at(cell).readers, [&](Ref entry) {
        if (has(node_in(entry), reacts)) enqueue(thread, wave, entry, {cell, cell});
    });
}

// Opens the wave for steps 4 and 5, with all that has changed so far.
inline Wave& open_wave_for(Thread& thread, Schedule& schedule) {
    Wave& wave = push_wave(thread);
    if (schedule.source_has_reactions) alert_reactions(thread, wave, ref_of(*schedule.source));
    for (const Schedule::Done done : schedule.done)
        if (done.changed && schedule.details[done.step].has_reactions)
            alert_reactions(thread, wave, target_of(*schedule.steps[done.step].node));
    return wave;
}

// A redefined l-value that no evaluation has reached has no storage.
inline void let_go_if_stale(Thread& thread, Node& node, Edge& edge) {
    if (usually(!(edge.state & hcpp_stale))) return;
    const Lock lock;
    detach(thread, node, static_cast<unsigned>(&edge - edges_of(node)));
    edge.state = 0;
}

// Called from inside a step. The replay finishes that step, and leaves the rest to the wave.
[[gnu::noinline]] inline void interrupt_replay(Thread& thread) {
    Schedule& schedule = *thread.schedule;
    const Schedule::Step* current = std::exchange(thread.step, nullptr);
    become_selective(schedule, current);
    schedule.is_selective = false;
    Wave& wave = open_wave_for(thread, schedule);
    wave.sole_origin = ref_of(*schedule.source);
    wave.applying = true;
    wave.in_order = false;
    set(*schedule.source, origin);
    for (const Schedule::Done done : schedule.done) schedule.steps[done.step].node->stamp = wave.stamp;
    current->node->stamp = wave.stamp;
    set(*current->node, running);
    for (std::size_t word = 0; word < schedule.due.size(); ++word) {
        for (std::uint64_t due = std::exchange(schedule.due[word], 0); due != 0; due &= due - 1) {
            Node& node = *schedule.steps[word * 64 + static_cast<unsigned>(__builtin_ctzll(due))].node;
            if (&node != current->node) make_due(wave, node);
        }
    }
    for (const Schedule::Stale stale : schedule.redefined) {
        if (stale.node == current->node) continue;
        let_go_if_stale(thread, *stale.node, *stale.edge);
        if (has(*stale.node, dirty)) set(*stale.node, unbound);
    }
}

} // namespace hcpp::core
