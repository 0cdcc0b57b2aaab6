// Propagates a write by its schedule.
#pragma once

#include "waves.h"

namespace hcpp::core {

// The end of a step that was interrupted, and all that is left of the propagation.
[[gnu::noinline]] inline void finish_as_wave(Thread& thread, Node& node, bool changed) {
    Wave& wave = *thread.wave;
    clear(node, running);
    if (!has(node, dead))
        for (unsigned index = 1; index < node.site->lvalue_count; ++index)
            let_go_if_stale(thread, node, edges_of(node)[index]);
    finish_evaluation(thread, wave, node);
    if (changed) announce(thread, wave, target_of(node));
    run_constraints(thread, wave);
    wave.applying = false;
    clear(cell_at(wave.sole_origin), origin);
    close_wave_slowly(thread, wave, true);
}

// In a handler.
[[gnu::noinline]] inline void keep_fault_of_step(Thread& thread) {
    if (!thread.wave) interrupt_replay(thread);
    keep_fault(*thread.wave);
    disturb(*thread.schedule->source);
}

[[gnu::always_inline]] inline bool run_step(Thread& thread, const Schedule::Step& step, char* arena) {
    thread.step = &step;
    try {
        return step.run(step.node, arena);
    } catch (...) {
        keep_fault_of_step(thread);
        return false;
    }
}

[[gnu::always_inline]] inline void let_go_of_unreached(Thread& thread, const Schedule& schedule) {
    for (const Schedule::Stale stale : schedule.redefined) let_go_if_stale(thread, *stale.node, *stale.edge);
    if (rarely(has_dead(thread))) bury_dead(thread);
}

inline void run_reactions(Thread& thread, Schedule& schedule) {
    if (schedule.has_reactions) close_wave_slowly(thread, open_wave_for(thread, schedule), true);
}

// Runs only the steps that have an input which changed. Those before `next` have all changed their
// targets, and `next` itself has run and has not, if `has_run`.
[[gnu::noinline]] inline void replay_selectively(Thread& thread, Schedule& schedule, const Schedule::Step* next,
                                                 bool has_run) {
    const auto first = static_cast<std::uint32_t>(next - schedule.steps.data());
    become_selective(schedule, next);
    if (has_run) note_done(schedule, first, false);
    for (std::uint32_t word = first / 64; word < schedule.due.size(); ++word) {
        while (schedule.due[word] != 0) {
            const std::uint32_t index = word * 64 + static_cast<unsigned>(__builtin_ctzll(schedule.due[word]));
            Node& node = *schedule.steps[index].node;
            const bool changed = run_step(thread, schedule.steps[index], hcpp_hub.arena);
            if (rarely(thread.wave != nullptr)) return finish_as_wave(thread, node, changed);
            if (has(node, conditional)) park_unreached(thread, node);
            note_done(schedule, index, changed);
        }
    }
    thread.step = nullptr;
    schedule.is_selective = false;
    let_go_of_unreached(thread, schedule);
    run_reactions(thread, schedule);
}

[[gnu::noinline]] inline void replay_fused(Thread& thread, Schedule& schedule) {
    const std::uint64_t changed = schedule.fused(schedule.fused_due, schedule.links.data());
    schedule.done.clear();
    for (std::uint32_t step = 0; step < schedule.steps.size(); ++step)
        if (changed >> schedule.steps[step].node->site->fused_position & 1) schedule.done.push_back({step, true});
    run_reactions(thread, schedule);
}

// Runs each step in turn. False if the propagation has been finished in another way.
[[gnu::always_inline]] inline bool replay_eagerly(Thread& thread) {
    const Schedule::Step* const end = thread.schedule->eager_end;
    for (const Schedule::Step* step = thread.schedule->steps.data(); step != end; ++step) {
        const bool changed = run_step(thread, *step, hcpp_hub.arena);
        if (rarely(thread.wave != nullptr)) return finish_as_wave(thread, *step->node, changed), false;
        if (rarely(!changed)) return replay_selectively(thread, *thread.schedule, step, true), false;
    }
    thread.step = nullptr;
    return true;
}

// With no step after it, it does not matter whether the target changed.
[[gnu::always_inline]] inline void replay_single(Thread& thread, const Schedule::Step& step) {
    const bool changed = run_step(thread, step, hcpp_hub.arena);
    if (rarely(thread.wave != nullptr)) return finish_as_wave(thread, *thread.schedule->steps[0].node, changed);
    thread.step = nullptr;
}

[[gnu::noinline]] inline void replay_plainly(Thread& thread) { replay_eagerly(thread); }

// The source redefines one l-value, and there is nothing else to it.
[[gnu::noinline]] inline void replay_redefinition(Thread& thread, Edge& edge) {
    edge.state |= hcpp_stale;
    if (replay_eagerly(thread) && rarely(edge.state & hcpp_stale)) let_go_of_unreached(thread, *thread.schedule);
}

[[gnu::noinline]] inline void replay_in_general(Thread& thread, Schedule& schedule) {
    for (const Schedule::Stale stale : schedule.redefined) stale.edge->state |= hcpp_stale;
    if (!replay_eagerly(thread)) return;
    if (schedule.has_reactions || schedule.eager_end != schedule.steps.data() + schedule.steps.size())
        return replay_selectively(thread, schedule, schedule.eager_end, false);
    let_go_of_unreached(thread, schedule);
}

[[gnu::always_inline]] inline void replay(Thread& thread, Schedule& schedule) {
    schedule.source->shadow = load_bytes(schedule.address, schedule.size);
    thread.schedule = &schedule;
    using Kind = Schedule::Kind;
    if (usually(schedule.kind == Kind::single)) return replay_single(thread, schedule.steps[0]);
    if (schedule.kind == Kind::plain) return replay_plainly(thread);
    if (schedule.kind == Kind::redefinition) return replay_redefinition(thread, *schedule.redefined[0].edge);
    if (schedule.kind == Kind::general) return replay_in_general(thread, schedule);
    if (schedule.has_reactions) return replay_fused(thread, schedule);
    schedule.fused(schedule.fused_due, schedule.links.data());
}

} // namespace hcpp::core
