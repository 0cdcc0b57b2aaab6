// What a store barrier calls when the filter says that its address may be watched.
#pragma once

#include "rehearsal.h"
#include "replay.h"

namespace hcpp::core {

// An assignment to a whole object counts once, at its end, whatever it does on the way.
inline bool is_muted(const Thread& thread, Range range) {
    for (const Ticket* ticket = thread.calls; ticket; ticket = ticket->next)
        if (ticket->effect == hcpp_assigned && !ticket->settled && ticket->range.contains(range)) return true;
    return false;
}

[[gnu::noinline]] inline void store_in_general(Range range) {
    Thread& thread = this_thread();
    if (is_muted(thread, range)) return;
    Write write(thread);
    {
        const Lock lock;
        scan(
            range,
            [&](Cell& cell) {
                if (!(extent_of(cell) == range)) write.widen();
                write.scalar(cell, true);
            },
            [&](Span& span) {
                absorb(span, range);
                Cell& cell = cell_at(span.cell);
                region_of(cell).is_outdated |= region_of(cell).has_users_container;
                write.region(cell, range.contains(extent_of(cell)) ? Staleness::all : Staleness::none);
            });
    }
    write.finish(true);
}

// The common write: one scalar that shares no bytes, with no monitor, outside a batch.
[[gnu::always_inline]] inline void store_to_scalar(Thread& thread, Cell& cell) {
    cell.shadow = load_scalar(address_of(cell), cell.shape);
    if (cell.readers == 0) return;
    const Ref ref = ref_of(cell);
    Wave& wave = open_wave(thread);
    wave.sole_origin = ref;
    if (rarely(has(cell, redefining))) rebind_readers(thread, wave, ref);
    const bool protects = !has(cell, origin);
    set(cell, origin);
    wave.applying = true;
    tell_readers(thread, wave, {ref, 0}, wave.heirs.empty());
    if (!wave.changes.empty() || !wave.due.empty() || wave.has_reactions) run_constraints(thread, wave);
    wave.applying = false;
    if (protects) clear(cell, origin);
    if (rarely(wave.has_reactions || has_dead(thread))) return close_wave_slowly(thread, wave, true);
    wave.sole_origin = 0;
    thread.wave = wave.outer;
}

// A schedule is for a write that is part of nothing else.
inline bool is_idle(const Thread& thread) {
    return (address_of(thread.wave) | address_of(thread.step) | thread.diversions) == 0;
}

[[gnu::noinline]] inline void store_unscheduled(Address address, std::size_t size) {
    const Range range(address, address + size);
    if (rarely(address % word_size + size > word_size)) return store_in_general(range);
    Leaf* leaf = find_leaf(address);
    if (!leaf || (peek(leaf->scalars_at(address)) | peek(leaf->spans_at(address))) == 0) return;

    Cell* found = nullptr;
    bool overlaps = false;
    {
        const Lock lock;
        for (Ref ref = leaf->scalars_at(address); ref != 0 && !found; ref = cell_at(ref).next) {
            Cell& cell = cell_at(ref);
            // Within one word, the low bits of an address are enough.
            const auto offset = static_cast<int>(cell.address_low - static_cast<unsigned>(address));
            const auto cell_size = static_cast<int>(scalar_size(cell.shape));
            if (offset == 0 && cell_size == static_cast<int>(size))
                found = &cell;
            else
                overlaps |= offset < static_cast<int>(size) && offset + cell_size > 0;
        }
        for (Ref ref = found ? 0 : leaf->spans_at(address); ref != 0 && !overlaps; ref = record<Span>(ref).next)
            overlaps = record<Span>(ref).range.overlaps(range);
    }
    if (!found) {
        if (overlaps) store_in_general(range);
        return;
    }
    Thread& thread = this_thread();
    note_writer(thread);
    if (rarely(thread.diversions != 0 || has(*found, overlapped) || is_monitored(*found)))
        return store_in_general(range);
    Schedules::Slot& slot = thread.schedules.slot(address);
    if (is_idle(thread) && rarely(deserves_schedule(slot, address))) try_to_schedule(thread, slot, *found);
    store_to_scalar(thread, *found);
}

[[gnu::always_inline]] inline void wrote(const void* storage, std::size_t size) {
    const Address address = address_of(storage);
    auto* thread = static_cast<Thread*>(hcpp_thread);
    Schedule* schedule = usually(thread != nullptr) ? thread->schedules.slot(address).schedule : nullptr;
    if (rarely(!schedule) || rarely(schedule->address != address) || rarely(schedule->size != size) ||
        rarely(schedule->epoch != current_epoch()) || rarely(!is_idle(*thread)))
        return store_unscheduled(address, size);
    replay(*thread, *schedule);
}

inline bool is_watched(const void* storage, std::size_t size) {
    const Lock lock;
    return any_cell_in(Range(storage, size));
}

} // namespace hcpp::core
