// While a member function runs, it holds the regions of its whole object: their constructs wait.
#pragma once

#include "../propagation/writes.h"

namespace hcpp::core {

// For an accessor whose result is stored to: holds the object, and those around it.
inline void hold_around(const Thread& thread, Ticket& ticket) {
    const Lock lock;
    scan_spans(byte_at(ticket.range.begin), [&](Span& span) { hold(thread, ticket, cell_at(span.cell)); });
}

// A call that was not known to have barriers turns out to.
inline void note_tracked_callee(const Thread& thread, Range object) {
    for (Ticket* call = thread.calls; call; call = call->next)
        if (call->effect == hcpp_dispatched && call->range.overlaps(object)) call->effect = hcpp_examined;
}

inline bool is_evaluating(const Thread& thread) {
    const Wave* wave = thread.wave;
    return wave && (wave->step == Step::applying || wave->step == Step::testing || wave->binding != 0);
}

inline void* enter(const void* address, std::size_t size, unsigned wrapping, unsigned flags, const void* frame) {
    // The inline test may have been that of the function's stores, which also hits scalars.
    if (!(flags & hcpp_scattered) &&
        !(rt::any_of<2>(rt::slots_at(address_of(address))) & rt::in_each_slot<hcpp_region_count>))
        return nullptr;
    const Range object(address, size);
    Thread& thread = this_thread();
    note_tracked_callee(thread, object);
    Ticket* ticket = nullptr;
    Vector<Ref> grown;
    {
        const Lock lock;
        scan_object(object, wrapping, flags, [&](Cell& cell) {
            const Region& region = region_of(cell);
            // Only now is it known how large the object behind a pointer to its base is.
            if ((flags & hcpp_virtual) && (region.type.flags & hcpp_polymorphic) && is_base_in(region, flags) &&
                object.contains(region.range) && !(object == region.range))
                grown.push_back(ref_of(cell));
            if (flags & hcpp_read_only) return;
            // Nothing that this function does can add to what an outer one will tell.
            const Ticket::Hold* outer = find_hold(thread, ref_of(cell));
            if (outer && outer->modified && !(flags & (hcpp_destroys | hcpp_resumable))) return;
            if (!ticket) {
                ticket = &new_ticket(thread);
                ticket->range = object;
                ticket->frame = (flags & hcpp_resumable) ? 0 : address_of(frame);
                ticket->wrapping = static_cast<unsigned char>(wrapping);
                ticket->scope_flags = static_cast<unsigned char>(flags);
                ticket->is_evaluating = is_evaluating(thread);
                link_ticket(thread.scopes, *ticket);
            }
            if (!outer) hold(thread, *ticket, cell);
        });
    }
    for (const Ref cell : grown) {
        region_of(cell_at(cell)).range = object;
        if (!is_snapshot(region_of(cell_at(cell)))) {
            refresh(thread, cell_at(cell));
            continue;
        }
        const Lock lock;
        Covering(region_of(cell_at(cell)), 0).bytes(object);
    }
    return ticket;
}

inline void leave(void* opened) {
    auto& ticket = *static_cast<Ticket*>(opened);
    Thread& thread = this_thread();
    note_reach(thread, ticket);
    unlink_ticket(thread.scopes, ticket);
    if (ticket.holds.empty()) return recycle(thread, ticket);
    Write write(thread);
    end_holds(write, ticket, ticket.scope_flags);
    recycle(thread, ticket);
    write.finish(!write.wave.hits.empty() && guard_may_throw());
}

} // namespace hcpp::core
