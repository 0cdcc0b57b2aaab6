// The tickets of open calls and running member functions, and the regions that they hold.
#pragma once

#include "../graph/regions.h"
#include "thread.h"

namespace hcpp::core {

inline Ticket& new_ticket(Thread& thread) {
    Ticket& ticket =
        thread.spare_tickets ? *std::exchange(thread.spare_tickets, thread.spare_tickets->next) : *create<Ticket>();
    ticket.linked = ticket.settled = ticket.is_paired = ticket.is_locating = false;
    ticket.serial = ++thread.tickets;
    ticket.frame = 0;
    ticket.reach = {};
    return ticket;
}

inline void link_ticket(Ticket*& head, Ticket& ticket) {
    ticket.linked = true;
    ticket.previous = nullptr;
    ticket.next = head;
    if (head) head->previous = &ticket;
    head = &ticket;
}

inline void unlink_ticket(Ticket*& head, Ticket& ticket) {
    if (!std::exchange(ticket.linked, false)) return;
    (ticket.previous ? ticket.previous->next : head) = ticket.next;
    if (ticket.next) ticket.next->previous = ticket.previous;
}

inline void link_call(Thread& thread, Ticket& ticket) {
    link_ticket(thread.calls, ticket);
    thread.diversions += ticket.effect == hcpp_assigned;
    if (ticket.is_locating) __atomic_fetch_add(&hcpp_hub.locating, 1, __ATOMIC_RELAXED);
}

inline void unlink_call(Thread& thread, Ticket& ticket) {
    if (!ticket.linked) return;
    unlink_ticket(thread.calls, ticket);
    thread.diversions -= ticket.effect == hcpp_assigned;
    if (ticket.is_locating) __atomic_fetch_sub(&hcpp_hub.locating, 1, __ATOMIC_RELAXED);
}

inline void abandon(Thread& thread, Ticket& ticket) {
    link_ticket(thread.abandoned_tickets, ticket);
    ticket.linked = false;
    ticket.is_abandoned = true;
}

inline void recycle(Thread& thread, Ticket& ticket) {
    ticket.linked = std::exchange(ticket.is_abandoned, false);
    unlink_ticket(thread.abandoned_tickets, ticket);
    ticket.holds.clear();
    ticket.listed.clear();
    ticket.next = std::exchange(thread.spare_tickets, &ticket);
}

// An assignment to a whole object counts once, at its end, whatever it does on the way.
inline bool is_muted(const Thread& thread, Range range) {
    for (const Ticket* ticket = thread.calls; ticket; ticket = ticket->next)
        if (ticket->effect == hcpp_assigned && !ticket->settled && ticket->range.contains(range)) return true;
    return false;
}

// Under the lock.
inline bool is_in_open_call(const Thread& thread, const Cell& cell) {
    for (const Ticket* call = thread.calls; call; call = call->next)
        if (!call->settled && call->range.begin != 0 &&
            (call->range.overlaps(extent_of(cell)) || (is_region(cell) && covers(cell, call->range.begin))))
            return true;
    return false;
}

// ---- While a member function holds a region, the constructs on it wait ----

inline Ticket::Hold* find_hold(const Thread& thread, Ref cell) {
    for (Ticket* list : {thread.scopes, thread.calls})
        for (Ticket* ticket = list; ticket; ticket = ticket->next)
            for (Ticket::Hold& hold : ticket->holds)
                if (hold.cell == cell) return &hold;
    return nullptr;
}

inline bool defer_if_held(const Thread& thread, Ref cell) {
    Ticket::Hold* hold = find_hold(thread, cell);
    if (hold) hold->modified = true;
    return hold != nullptr;
}

// Under the lock. Only the outermost holder has the region.
inline void hold(const Thread& thread, Ticket& ticket, Cell& cell) {
    const auto is_it = [&](Ticket::Hold held) { return held.cell == ref_of(cell); };
    if (find_hold(thread, ref_of(cell)) || std::any_of(ticket.holds.begin(), ticket.holds.end(), is_it)) return;
    ticket.holds.push_back({ref_of(cell), false, 0});
    ++region_of(cell).pins;
}

// Whether a region that lies in a member function's object is one of its bases, rather than a member.
inline bool is_base_in(const Region& region, unsigned flags) {
    return (flags & hcpp_derived) && !region.is_member && !(region.type.flags & hcpp_library);
}

// Whether a region that overlaps `object` is that object, or something around it.
inline bool stands_for(const Region& region, Range object, unsigned wrapping, unsigned flags) {
    if (!object.contains(region.range)) return true;
    if (is_base_in(region, flags)) return true;
    const bool is_library = region.wrapping == hcpp_any_wrapping && (region.type.flags & hcpp_library);
    return region.range == object && (is_library ? 0 : region.wrapping) >= wrapping;
}

// Under the lock. Visits the regions that a member function of `object` holds.
template <class Visit> HCPP_HOT void scan_object(Range object, unsigned wrapping, unsigned flags, Visit visit) {
    const Range start(bytes_at(object.begin), rt::bytes_to_last_base(object.size(), flags));
    const auto on_span = [&](Span& span) {
        if (stands_for(region_of(cell_at(span.cell)), object, wrapping, flags)) visit(cell_at(span.cell));
    };
    scan_spans(start, on_span);
}

// When a member function ends: a write behind its object's pointers modifies the object. Finding or evaluating a source
// modifies nothing, as with a foreign class.
inline void note_reach(const Thread& thread, Ticket& scope) {
    if (std::exchange(scope.reach, {}) == hcpp_reach{} || scope.is_evaluating) return;
    const Lock lock;
    scan_object(scope.range, scope.wrapping, scope.scope_flags,
                [&](Cell& cell) { defer_if_held(thread, ref_of(cell)); });
}

inline bool is_being_destroyed(const Thread& thread, Range object) {
    for (const Ticket* scope = thread.scopes; scope; scope = scope->next)
        if ((scope->scope_flags & hcpp_destroys) && scope->range.overlaps(object)) return true;
    return false;
}

// Whether a member function's frame lies so far below `depth` that a `longjmp` must have left it.
// The margin is for the frames between the function and the runtime.
inline bool is_below(const Ticket& scope, Address depth) {
    constexpr Address margin = 256;
    return scope.frame != 0 && scope.frame + margin < depth;
}

} // namespace hcpp::core
