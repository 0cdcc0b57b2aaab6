// Foreign calls: after one, compares the storage that it was handed with what was last seen there.
#pragma once

#include "../propagation/instances.h"
#include "positions.h"
#include "scopes.h"

namespace hcpp::core {

inline void examine_elements(Examination& examination, Thread& thread, const Ticket& ticket) {
    examination.widen();
    const hcpp_effect effect = ticket.effect == hcpp_assigned ? hcpp_assigned : hcpp_pointed;
    walk(thread, ticket.walk, bytes_at(ticket.range.begin), nullptr, [&](const Vector<Part>& elements, bool) {
        for (const Part& element : elements) examination.examine(element.range, effect);
    });
}

inline void settle(Examination& examination, Write& write, Ticket& ticket) {
    ticket.settled = true;
    if (is_position(ticket.effect)) return examine_position(examination, write.thread, ticket);
    end_holds(write, ticket);
    const bool is_change = ticket.effect == hcpp_accessed || ticket.effect == hcpp_dispatched;
    if (ticket.effect == hcpp_changed || ticket.effect == hcpp_examined) examination.widen();
    examination.examine(ticket, is_change ? hcpp_changed : ticket.effect);
    if (!ticket.walk) return examine_listed(examination, ticket);
    if (!is_poisoned(ticket.range)) examine_elements(examination, write.thread, ticket);
}

inline void examine_node(Examination& examination, Node& node) {
    for (unsigned index = 0; index < node.site->lvalue_count; ++index) {
        const Edge edge = edges_of(node)[index];
        // What it points to may be gone. If the pointer has changed, it will be let go.
        if (edge.cell != 0 && !(node.site->lvalues[index].flags & hcpp_indirect))
            examination.examine(cell_at(edge.cell));
    }
}

// The cell of a library object that a call is sure to modify, if that is all that watches it and its elements.
inline Cell* lone_object(const Ticket& ticket) {
    if (ticket.effect != hcpp_assigned && ticket.effect != hcpp_changed && ticket.effect != hcpp_resized)
        return nullptr;
    const Lock lock;
    for (Ref ref = spans_at(ticket.range.begin); ref != 0; ref = record<Span>(ref).next) {
        Cell& cell = cell_at(record<Span>(ref).cell);
        const Region& region = region_of(cell);
        if (region.range == ticket.range && region.is_flat())
            return has(cell, overlapped | redefining) ? nullptr : &cell;
    }
    return nullptr;
}

// False if nothing that the call can write is watched.
inline bool prepare_object(Thread& thread, Ticket& ticket, bool is_fragile) {
    if (!is_fragile && lone_object(ticket)) return true;
    if (ticket.walk) list_watched(thread, ticket.listed, ticket.walk, bytes_at(ticket.range.begin));
    const bool has_watched_elements = !ticket.listed.empty();
    // It is walked again only if that has a use, and is safe.
    if (is_fragile || !has_watched_elements) ticket.walk = nullptr;
    if (ticket.effect == hcpp_accessed && ticket.call != 0) hold_around(thread, ticket);
    return has_watched_elements || is_watched(bytes_at(ticket.range.begin), ticket.size);
}

inline void* open_argument(const void* address, std::size_t size, hcpp_walk walk, unsigned request, unsigned call) {
    const auto effect = static_cast<hcpp_effect>(request & ~hcpp_fragile);
    const bool is_iterator = effect == hcpp_roaming || (walk && is_position(effect));
    if (is_position(effect) ? !address && (effect == hcpp_pointed || effect == hcpp_first || effect == hcpp_last)
                            : !walk && !is_watched(address, size))
        return nullptr;
    Thread& thread = this_thread();
    Ticket& ticket = new_ticket(thread);
    ticket.is_locating = (call & hcpp_locating_call) != 0;
    const bool fits = !is_iterator || size <= sizeof ticket.iterator;
    ticket.range = Range(is_iterator ? nullptr : address, is_position(effect) && !is_run(effect) ? 0 : size);
    ticket.size = size;
    ticket.walk = fits ? walk : nullptr;
    ticket.effect = fits ? effect : hcpp_anywhere;
    ticket.call = call &= ~hcpp_locating_call;
    ticket.clues = 0;
    ticket.pointer = nullptr;
    if (is_iterator && fits && size != 0) std::memcpy(ticket.iterator, address, size);
    if (!is_position(effect) && !prepare_object(thread, ticket, (request & hcpp_fragile) != 0)) {
        recycle(thread, ticket);
        return nullptr;
    }
    // A coroutine may close it on another thread, so its arguments are not grouped.
    if (call == 0) return &ticket;
    link_call(thread, ticket);
    if (ticket.effect == hcpp_first || ticket.effect == hcpp_last) pair_ends(thread, ticket);
    return &ticket;
}

// The same expression may run again inside the call, on a container that has no ticket. So only a clue that
// stays alone is known to be the call's own.
inline void located(const void* clue, hcpp_clue kind, unsigned call) {
    Ticket* ticket = hcpp_thread ? this_thread().calls : nullptr;
    while (ticket && !(ticket->is_locating && ticket->call == call)) ticket = ticket->next;
    if (!ticket) return;
    const hcpp_holder* holder = nullptr;
    {
        const Lock lock;
        scan_spans(byte_at(ticket->range.begin), [&](Span& span) {
            const Holding& holding = holding_at(span.owner);
            if (holding.range == ticket->range && holding.has_layout(hcpp_linked)) holder = holding.holder;
        });
    }
    ticket->pointer =
        ticket->clues++ == 0 && holder ? holder->element(bytes_at(ticket->range.begin), clue, kind) : nullptr;
}

// A `longjmp` runs no destructor. The tickets stay allocated, in case their owners do go on.
inline void abandon_since(Examination& examination, Write& write, std::uint64_t serial) {
    Thread& thread = write.thread;
    while (thread.calls && thread.calls->serial > serial) {
        Ticket& ticket = *thread.calls;
        // Its object may have been in a frame that is gone, so it is not walked.
        ticket.walk = nullptr;
        if (!ticket.settled && !is_position(ticket.effect)) settle(examination, write, ticket);
        unlink_call(thread, ticket);
        abandon(thread, ticket);
    }
    while (thread.scopes && thread.scopes->serial > serial) abandon_scope(write, *thread.scopes);
}

inline unsigned long long jump_mark() { return this_thread().tickets; }

inline void landed(unsigned long long mark) {
    Write write(this_thread());
    Examination examination(write);
    abandon_since(examination, write, mark);
    examination.finish();
    write.finish(true);
}

// The first argument to close settles all of its expression, so that they count as one write.
[[gnu::noinline]] inline void close_in_general(Thread& thread, Ticket& ticket) {
    const int error = errno; // the call's own result
    Write write(thread);
    Examination examination(write);
    // The call has returned, so the member functions that it began are over, one way or another.
    while (ticket.linked && thread.scopes && thread.scopes->serial > ticket.serial && thread.scopes->frame != 0)
        abandon_scope(write, *thread.scopes);
    if (ticket.settled) {
        // If the same expression ran again inside the call, it settled this one too early.
        examination.examine(ticket.range, hcpp_shaped, is_position(ticket.effect));
    } else {
        for (Ticket* other = thread.calls; ticket.linked && other && same_expression(ticket, *other);
             other = other->next)
            if (!other->settled) settle(examination, write, *other);
        if (!ticket.settled) settle(examination, write, ticket);
    }
    unlink_call(thread, ticket);
    recycle(thread, ticket);
    for (const Ref suspect : thread.suspects)
        if (!has(node_at(suspect), dead)) examine_node(examination, node_at(suspect));
    thread.suspects.clear();
    examination.finish();
    write.finish(!write.wave.hits.empty() && guard_may_throw());
    errno = error;
}

// Most pointers lead to nothing that is watched, and need no wave.
inline bool settle_quietly(Thread& thread, Ticket& ticket) {
    if (!ticket.linked || !thread.suspects.empty() || (thread.scopes && thread.scopes->serial > ticket.serial))
        return false;
    if (ticket.settled) return is_position(ticket.effect) && !may_be_watched(ticket.range);
    const Ticket* end = thread.calls;
    bool is_among_them = false;
    for (; end && same_expression(ticket, *end); end = end->next) {
        if (end->settled || !leads_to_nothing(thread, *end)) return false;
        is_among_them |= end == &ticket;
    }
    for (Ticket* other = thread.calls; is_among_them && other != end; other = other->next) other->settled = true;
    return is_among_them;
}

// As with a store to one scalar, there is nothing to collect.
inline bool settle_alone(Thread& thread, Ticket& ticket) {
    const bool is_all = thread.calls == &ticket && !ticket.next && !thread.scopes && thread.suspects.empty();
    if (!is_all || ticket.settled || thread.diversions != (ticket.effect == hcpp_assigned) || !guard_may_throw())
        return false;
    Cell* const cell = lone_object(ticket);
    if (!cell) return false;
    const int error = errno;
    Region& region = region_of(*cell);
    if (ticket.effect == hcpp_resized)
        any_span(region,
                 [&](Span& span) { return !span.range.overlaps(ticket.range) || (absorb(span, ticket.range), false); });
    refresh(thread, region, ticket.effect == hcpp_resized && !region.is_stale ? Edit::ends : Edit::all);
    // Its new elements may be watched.
    if (has(*cell, overlapped)) return false;
    unlink_call(thread, ticket);
    recycle(thread, ticket);
    propagate(thread, ref_of(*cell));
    errno = error;
    return true;
}

inline void close_argument(void* opened) {
    auto& ticket = *static_cast<Ticket*>(opened);
    Thread& thread = this_thread();
    if (settle_alone(thread, ticket)) return;
    if (!settle_quietly(thread, ticket)) return close_in_general(thread, ticket);
    unlink_call(thread, ticket);
    recycle(thread, ticket);
}

// Foreign code moves objects by assignment, and they may be where no argument reaches.
inline void reassigned(Node& node, Node& original) {
    Thread& thread = this_thread();
    const Ticket* call = thread.calls;
    if (rarely(node.site->slot_count != 0)) {
        extras_of(node).is_moved_from = false;
        // Only an assignment in tracked code is a change.
        if (memories_of(node).size() != 0 && !is_muted(thread, Range(node.self, 1))) {
            copy_memories(node, original);
            if (thread.batch) request_test(*thread.batch, node);
        }
    }
    if (call && (is_position(call->effect) || call->walk || call->range.overlaps(Range(node.self, 1))))
        return thread.suspects.push_back(ref_of(node));
    Write write(thread);
    Examination examination(write);
    examine_node(examination, node);
    examination.finish();
    write.finish(false);
}

inline void note_view_moved_from(Node& link) {
    const Cell& view = cell_at(target_of(link));
    if (!is_region(view) || (link.site->lvalues[0].flags & hcpp_indirect)) return;
    const Lock lock;
    extras_of(link).is_moved_from = any_span(region_of(view), [&](Span& span) {
        return span.range.overlaps(extent_of(view)) &&
               std::memcmp(span.shadow(), bytes_at(span.range.begin), span.range.size()) != 0;
    });
}

// The hidden member is the last, so the rest of the object has been moved from, perhaps by foreign code.
inline void moved_from(Node& node) {
    const Lock lock;
    for (unsigned index = 0; index < node.site->lvalue_count; ++index) {
        const Cell& cell = cell_at(edges_of(node)[index].cell);
        if (is_region(cell) && !(node.site->lvalues[index].flags & hcpp_indirect))
            scan_spans(extent_of(cell), [](Span& span) { region_of(cell_at(span.cell)).is_moved_from = true; });
    }
}

} // namespace hcpp::core
