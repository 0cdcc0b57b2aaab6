// While a member function runs, it holds the regions of its whole object: their constructs wait.
#pragma once

#include "binding.h"

namespace hcpp::core {

inline Ticket::Hold* find_hold(const Thread& thread, Ref cell) {
    for (Ticket* scope = thread.scopes; scope; scope = scope->next)
        for (Ticket::Hold& hold : scope->holds)
            if (hold.cell == cell) return &hold;
    return nullptr;
}

inline bool defer_if_held(const Thread& thread, Ref cell) {
    Ticket::Hold* hold = find_hold(thread, cell);
    if (hold) hold->modified = true;
    return hold != nullptr;
}

// Under the lock. Only the outermost holder has the region.
inline void hold(Thread& thread, Ticket*& ticket, Cell& cell) {
    if (find_hold(thread, ref_of(cell))) return;
    if (!ticket) {
        ticket = &new_ticket(thread);
        link_ticket(thread.scopes, *ticket);
    }
    ticket->holds.push_back({ref_of(cell), false});
    ++region_of(cell).pins;
}

inline void let_go(Thread& thread, Ticket& ticket) {
    for (const Ticket::Hold hold : ticket.holds) thread.dead_cells.push_back(hold.cell);
    recycle(thread, ticket);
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

inline Ticket* enter_object(Range object, unsigned wrapping, unsigned flags) {
    Thread& thread = this_thread();
    Ticket* ticket = nullptr;
    Vector<Ref> grown;
    {
        const Lock lock;
        const Range searched = (flags & hcpp_derived) ? object : Range(object.begin, object.begin + 1);
        scan(
            searched, [](Cell&) {},
            [&](Span& span) {
                Cell& cell = cell_at(span.cell);
                Region& region = region_of(cell);
                if (!stands_for(region, object, wrapping, flags)) return;
                // Only now is it known how large the object behind a pointer to its base is.
                if ((flags & hcpp_virtual) && (region.type.flags & hcpp_polymorphic) && is_base_in(region, flags) &&
                    object.contains(region.extent) && !(object == region.extent))
                    grown.push_back(span.cell);
                if (!(flags & hcpp_read_only)) hold(thread, ticket, cell);
            });
    }
    for (const Ref cell : grown) {
        region_of(cell_at(cell)).extent = object;
        refresh(thread, cell_at(cell));
    }
    return ticket;
}

} // namespace hcpp::core
