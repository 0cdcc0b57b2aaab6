// A propagation from start to end, in the five steps of the manual. Start reading here.
#pragma once

#include "../inspection/invariants.h"
#include "constraints.h"
#include "reactions.h"

namespace hcpp::core {

HCPP_APART void rethrow_fault(Wave& wave, bool may_throw) {
    const std::exception_ptr fault = std::exchange(wave.fault, nullptr);
    if (may_throw) std::rethrow_exception(fault);
}

HCPP_HOT void leave_wave(Wave& wave) {
    wave.thread->wave = wave.outer;
    if (HCPP_ASSERTIONS) check_invariants(wave);
}

HCPP_APART void leave_and_tidy(Wave& wave, bool may_throw) {
    leave_wave(wave);
    wave.work = 0;
    wave.abandoned = false;
    bury_dead(*wave.thread);
    if (rarely(shared().tracing) && !wave.outer) print_trace(wave.thread->trace);
    if (rarely(wave.fault != nullptr)) rethrow_fault(wave, may_throw);
}

// The rest of step 3, and steps 4 and 5.
HCPP_APART void finish_wave(Wave& wave, bool may_throw) {
    if (wave.work & constraints_left) run_constraints(wave);
    wave.step = Step::other;
    if (wave.work & (bindings_left | tests_left)) bind_what_did_not_run(wave);
    if (wave.work & monitors_left) run_monitors(wave);
    if (wave.work & tests_left) test_preconditions(wave);
    wave.work != 0 ? leave_and_tidy(wave, may_throw) : leave_wave(wave);
}

HCPP_HOT void close_wave(Wave& wave, bool may_throw) {
    wave.work != 0 ? finish_wave(wave, may_throw) : leave_wave(wave);
}

HCPP_HOT void start_step_3(Wave& wave, std::uint64_t stamp) {
    wave.stamp = stamp;
    wave.step = Step::applying;
}

HCPP_APART void tell_of_write(Wave& wave, Ref written, bool is_alone) { tell_readers(wave, {written, 0}, is_alone); }

HCPP_HOT Wave& open_wave_on(Thread& thread, Ref written) {
    Wave& wave = open_wave(thread);
    wave.sole_origin = written;
    wave.stored.clear();
    wave.step = Step::other;
    return wave;
}

// For a write to one cell that shares no bytes. Any other is first collected, by writes.h.
HCPP_APART void propagate(Thread& thread, Ref written) {
    Wave& wave = open_wave_on(thread, written);
    const Cell& cell = cell_at(written);
    // A monitor that only now arrives on the cell does not run.
    const Ref monitor = top_monitor(cell);
    if (rarely(has(cell, redefining))) {
        rebind_readers(wave, written);
        if (monitor != 0) bind_readers_ahead(wave, written);
    }
    if (monitor != 0) run_monitor(wave, {monitor, written});
    if ((cell.readers | wave.work) == 0) return leave_wave(wave);
    start_step_3(wave, ++wave.thread->stamp);
    if (rarely(has(cell, fed))) protect_origin(wave, written);
    tell_of_write(wave, written, true);
    close_wave(wave, true);
}

// A constraint's own evaluation has modified an object, say by a getter with a cache. The
// constraints that have already run are not run again, or each would start all the others.
inline bool is_side_effect_on_objects(const Wave& wave) {
    const auto is_object = [](Ref cell) {
        return is_region(cell_at(cell)) && !(region_of(cell_at(cell)).type.flags & hcpp_library);
    };
    return wave.outer && wave.outer->step == Step::applying && !wave.written.empty() &&
           std::all_of(wave.written.begin(), wave.written.end(), is_object);
}

// Step 2 and the start of step 3, for all that has been collected. Each write has taken step 1.
HCPP_APART void propagate_collected(Wave& wave) {
    std::size_t scalars = 0;
    for (const Ref ref : wave.written) {
        Cell& cell = cell_at(ref);
        clear(cell, collected);
        if (!is_region(cell))
            wave.sole_origin = scalars++ == 0 && !wave.is_wide ? ref : 0;
        else if (region_of(cell).is_stale)
            refresh(*wave.thread, cell);
    }
    if (wave.written.size() == 1) wave.sole_origin = wave.written[0];
    if (wave.work & monitors_left) {
        for (const Ref cell : wave.written)
            if (has(cell_at(cell), redefining)) bind_readers_ahead(wave, cell);
        run_monitors(wave);
    }
    start_step_3(wave, is_side_effect_on_objects(wave) ? wave.outer->stamp : ++wave.thread->stamp);
    for (const Ref cell : wave.written) protect_origin(wave, cell);
    // Several may each be an input of one constraint, which must then wait.
    for (const Ref cell : wave.written) tell_of_write(wave, cell, wave.written.size() == 1);
    wave.written.clear();
}

// A guard's destructor must not throw over an exception that is already leaving.
inline bool guard_may_throw() { return std::uncaught_exceptions() == 0; }

} // namespace hcpp::core
