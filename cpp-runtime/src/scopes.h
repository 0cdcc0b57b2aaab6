// While a member function runs, it holds the regions of its whole object: their constructs wait.
#pragma once

#include "binding.h"

namespace hcpp::core {

inline bool defer_if_held(const Thread& thread, Ref cell) {
    Ticket::Hold* hold = find_hold(thread, cell);
    if (hold) hold->modified = true;
    return hold != nullptr;
}

// Under the lock. Only the outermost holder has the region.
inline void hold(const Thread& thread, Ticket& ticket, Cell& cell) {
    const auto is_it = [&](Ticket::Hold held) { return held.cell == ref_of(cell); };
    if (find_hold(thread, ref_of(cell)) || std::any_of(ticket.holds.begin(), ticket.holds.end(), is_it)) return;
    ticket.holds.push_back({ref_of(cell), false});
    ++region_of(cell).pins;
}

// For an accessor whose result is stored to: holds the object, and those around it.
inline void hold_around(const Thread& thread, Ticket& ticket) {
    const Lock lock;
    scan(
        Range(ticket.range.begin, ticket.range.begin + 1), [](Cell&) {},
        [&](Span& span) { hold(thread, ticket, cell_at(span.cell)); });
}

// Whether a region that lies in `object` is one of its bases, rather than a member.
inline bool is_base_in(const Region& region, unsigned flags) {
    return (flags & hcpp_derived) && !region.is_member && !(region.type.flags & hcpp_library);
}

// Whether a region that overlaps `object` is that object, or something around it.
inline bool stands_for(const Region& region, Range object, unsigned wrapping, unsigned flags) {
    if (!object.contains(region.extent)) return true;
    if (is_base_in(region, flags)) return true;
    const bool is_library = region.wrapping == hcpp_any_wrapping && (region.type.flags & hcpp_library);
    return region.extent == object && (is_library ? 0 : region.wrapping) >= wrapping;
}

// Under the lock. Visits the regions that a member function of `object` holds.
template <class Visit> void scan_object(Range object, unsigned wrapping, unsigned flags, Visit visit) {
    const Range searched = (flags & hcpp_derived) ? object : Range(object.begin, object.begin + 1);
    scan(
        searched, [](Cell&) {},
        [&](Span& span) {
            if (stands_for(region_of(cell_at(span.cell)), object, wrapping, flags)) visit(cell_at(span.cell));
        });
}

// A call that was not known to have barriers turns out to.
inline void note_tracked_callee(const Thread& thread, Range object) {
    for (Ticket* call = thread.calls; call; call = call->next)
        if (call->effect == hcpp_dispatched && call->range.overlaps(object)) call->effect = hcpp_examined;
}

inline Ticket* enter_object(Range object, unsigned wrapping, unsigned flags, Address frame) {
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
                object.contains(region.extent) && !(object == region.extent))
                grown.push_back(ref_of(cell));
            if (flags & hcpp_read_only) return;
            if (!ticket) {
                ticket = &new_ticket(thread);
                ticket->range = object;
                ticket->frame = (flags & hcpp_resumable) ? 0 : frame;
                ticket->wrapping = static_cast<unsigned char>(wrapping);
                ticket->scope_flags = static_cast<unsigned char>(flags);
                link_ticket(thread.scopes, *ticket);
            }
            hold(thread, *ticket, cell);
        });
    }
    for (const Ref cell : grown) {
        region_of(cell_at(cell)).extent = object;
        refresh(thread, cell_at(cell));
    }
    return ticket;
}

// Finding or evaluating a source modifies nothing, as with a foreign class.
inline bool is_evaluating(const Thread& thread) {
    const Wave* wave = thread.wave;
    return thread.step || (wave && (wave->applying || wave->testing || wave->evaluating != 0));
}

inline void reached(void* opened) {
    const auto& ticket = *static_cast<Ticket*>(opened);
    const Thread& thread = this_thread();
    if (is_evaluating(thread)) return;
    const Lock lock;
    scan_object(ticket.range, ticket.wrapping, ticket.scope_flags,
                [&](Cell& cell) { defer_if_held(thread, ref_of(cell)); });
}

// Whether a member function's frame lies so far below `depth` that a `longjmp` must have left it.
// The margin is for the frames between the function and the runtime.
inline bool is_below(const Ticket& scope, Address depth) {
    constexpr Address margin = 256;
    return scope.frame != 0 && scope.frame + margin < depth;
}

} // namespace hcpp::core
