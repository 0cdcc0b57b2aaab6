// Foreign calls: after one, compares the storage that it was handed with what was last seen there.
#pragma once

#include "stores.h"

namespace hcpp::core {

// The low bits of a `call` pair the two ends of a range. The rest name the full expression.
constexpr unsigned pair_bits = 4;

inline bool is_position(hcpp_effect effect) { return effect >= hcpp_pointed; }

inline bool same_expression(const Ticket& one, const Ticket& other) {
    return &one == &other || (one.call != 0 && one.call >> pair_bits == other.call >> pair_bits);
}

// Collects what differs in some storage.
class Examination {
public:
    explicit Examination(Write& into) : write(into) {}

    // `anchored` leaves out lone variables, which a pointer to something else cannot reach.
    void examine(Range range, hcpp_effect effect, bool anchored = false) {
        if (range.size() == 0 || is_muted(write.thread, range)) return;
        const Lock lock;
        scan(
            range,
            [&](Cell& cell) {
                if (anchored && (cell.shape & hcpp_named) && !extent_of(cell).overlaps({range.begin, range.begin + 1}))
                    return;
                if (!(extent_of(cell) == range)) write.widen();
                if (!is_poisoned(extent_of(cell))) write.scalar(cell, effect == hcpp_assigned);
            },
            [&](Span& span) { examine(span, range, effect, anchored); });
    }

    void examine(Cell& cell) {
        if (is_region(cell)) return examine(extent_of(cell), hcpp_examined);
        examine(extent_of(cell), hcpp_shaped);
    }

    // A container's only element is still not the variable that was written.
    void widen() { write.widen(); }

    // Compares what the regions own. That runs library code, so it waits until the lock is free.
    void finish() {
        while (!owners.empty()) {
            Vector<Ref> round = std::exchange(owners, {});
            std::sort(round.begin(), round.end());
            round.erase(std::unique(round.begin(), round.end()), round.end());
            for (const Ref ref : round) examine_owned(cell_at(ref));
        }
    }

private:
    void examine_owned(Cell& cell) {
        const Region& region = region_of(cell);
        if (region.type.elements) {
            Vector<Range> elements;
            walk_into(elements, region.type.elements, bytes_at(address_of(cell)));
            for (const Range range : elements) examine(range, hcpp_pointed);
        } else if (region.staleness == Staleness::none && refresh(write.thread, cell)) {
            write.region(cell, Staleness::none);
        }
    }

    void examine(Span& span, Range range, hcpp_effect effect, bool anchored) {
        Cell& cell = cell_at(span.cell);
        const Region& region = region_of(cell);
        // A guessed range may run into spans that the call has freed.
        if (is_poisoned(span.range) || (anchored && region.staleness != Staleness::none)) return;
        const bool is_part = range.contains(region.extent) && !(range == region.extent);
        const bool counts = effect == hcpp_assigned || (!is_part && (effect == hcpp_changed || effect == hcpp_resized));
        if (absorb(span, range) || counts) {
            const bool is_flat = (region.type.flags & hcpp_flat) != 0;
            write.region(cell, is_flat && !range.overlaps(region.extent)                     ? Staleness::none
                               : is_flat && effect == hcpp_resized && range == region.extent ? Staleness::tail
                                                                                             : Staleness::all);
        } else if (may_differ_inside(region, range, effect) && (owners.empty() || owners.back() != span.cell)) {
            owners.push_back(span.cell);
        }
    }

    // A container can be overwritten in place, so that only what it owns differs. `hcpp_pointed` is for
    // a run of elements, which says nothing of the container around them.
    static bool may_differ_inside(const Region& region, Range range, hcpp_effect effect) {
        const bool is_handed_whole = effect == hcpp_examined || effect == hcpp_changed;
        if (!range.contains(region.extent)) return is_handed_whole && region.type.parts;
        return (is_handed_whole || effect == hcpp_pointed) && (region.type.parts || region.type.elements);
    }

    Write& write;
    Vector<Ref> owners;
};

inline const Ticket* find_last(const Thread& thread, const Ticket& first) {
    for (const Ticket* other = thread.calls; other && same_expression(first, *other); other = other->next)
        if (other->effect == hcpp_last && other->call == first.call && other->walk == first.walk) return other;
    return nullptr;
}

// The product of the call's counts, or zero if it has none.
inline std::size_t count_for(const Thread& thread, const Ticket& pointer) {
    constexpr std::size_t most = ~std::size_t{0} >> 24;
    std::size_t product = 0;
    for (const Ticket* other = thread.calls; other && same_expression(pointer, *other); other = other->next) {
        if (other->effect != hcpp_counted || other->call != pointer.call) continue;
        if (product == 0)
            product = other->size;
        else if (__builtin_mul_overflow(product, other->size, &product))
            product = most;
    }
    return std::min(product, most);
}

// The largest of the call's other numbers, any of which may be a count.
inline std::size_t hint_for(const Thread& thread, const Ticket& pointer) {
    std::size_t largest = 0;
    for (const Ticket* other = thread.calls; other && same_expression(pointer, *other); other = other->next)
        if (other->effect == hcpp_hinted && other->call == pointer.call) largest = std::max(largest, other->size);
    return std::min<std::size_t>(largest, ~0U);
}

inline void examine_walk(Examination& examination, Thread& thread, const Ticket& ticket, const void* from,
                         const void* to) {
    examination.widen();
    Vector<Range> ranges = std::move(thread.ranges);
    ranges.clear();
    walk_into(ranges, ticket.walk, from, to);
    for (const Range range : ranges)
        examination.examine(range, ticket.effect == hcpp_assigned ? hcpp_assigned : hcpp_pointed);
    thread.ranges = std::move(ranges);
}

inline void examine_position(Examination& examination, Thread& thread, Ticket& ticket) {
    // Nothing says how far a bare pointer was written. Further on may be another thread's.
    constexpr std::size_t guessed_bytes = 1024;
    const Ticket* last = ticket.effect == hcpp_first ? find_last(thread, ticket) : nullptr;
    if (ticket.walk) {
        if (last) examine_walk(examination, thread, ticket, ticket.iterator, last->iterator);
        return;
    }
    const Address begin = ticket.range.begin;
    if (last) {
        ticket.range = {std::min(begin, last->range.begin), std::max(begin, last->range.begin)};
        return examination.examine(ticket.range, hcpp_pointed);
    }
    const std::size_t count = count_for(thread, ticket);
    const std::size_t guess = single_threaded() ? std::max(guessed_bytes, hint_for(thread, ticket) * ticket.size) : 0;
    const std::size_t size = count != 0 ? count * ticket.size : std::max(ticket.size, guess);
    ticket.range.end = begin + std::min(size, ~begin);
    examination.examine(ticket.range, hcpp_shaped, true);
}

inline void settle(Examination& examination, Thread& thread, Ticket& ticket) {
    ticket.settled = true;
    if (ticket.effect >= hcpp_last) return;
    if (is_position(ticket.effect)) return examine_position(examination, thread, ticket);
    examination.examine(ticket.range, ticket.effect);
    if (ticket.walk) examine_walk(examination, thread, ticket, bytes_at(ticket.range.begin), nullptr);
}

inline void examine_node(Examination& examination, Node& node) {
    for (unsigned index = 0; index < node.site->lvalue_count; ++index) {
        const Edge edge = edges_of(node)[index];
        // What it points to may be gone. If the pointer has changed, it will be let go.
        if (edge.cell != 0 && !(node.site->lvalues[index].flags & hcpp_indirect))
            examination.examine(cell_at(edge.cell));
    }
}

inline bool has_watched_elements(Thread& thread, const void* container, hcpp_walk walk) {
    thread.ranges.clear();
    walk_into(thread.ranges, walk, container);
    const Lock lock;
    return std::any_of(thread.ranges.begin(), thread.ranges.end(), any_cell_in);
}

inline void* open_argument(const void* address, std::size_t size, hcpp_walk walk, hcpp_effect effect, unsigned call) {
    Thread& thread = this_thread();
    if (is_position(effect)) {
        if ((!address && effect < hcpp_counted) || (walk && size > sizeof(Ticket::iterator))) return nullptr;
    } else if (!is_watched(address, size) && !(walk && has_watched_elements(thread, address, walk))) {
        return nullptr;
    }
    Ticket& ticket = new_ticket(thread);
    ticket.range = Range(address, is_position(effect) ? 0 : size);
    ticket.size = size;
    ticket.walk = walk;
    ticket.effect = effect;
    ticket.call = call;
    ticket.pointer = nullptr;
    if (walk && is_position(effect)) std::memcpy(ticket.iterator, address, size);
    // A coroutine may close it on another thread, so its arguments are not grouped.
    if (call != 0) link_ticket(thread.calls, ticket);
    if (ticket.linked && effect == hcpp_assigned) ++thread.diversions;
    return &ticket;
}

// The first argument to close settles all of its expression, so that they count as one write.
inline void close_argument(void* opened) {
    auto& ticket = *static_cast<Ticket*>(opened);
    Thread& thread = this_thread();
    const int error = errno; // the call's own result
    Write write(thread);
    Examination examination(write);
    if (ticket.settled) {
        // If the same expression ran again inside the call, it settled this one too early.
        if (!(ticket.walk && is_position(ticket.effect)))
            examination.examine(ticket.range, hcpp_shaped, is_position(ticket.effect));
    } else {
        for (Ticket* other = thread.calls; ticket.linked && other && same_expression(ticket, *other);
             other = other->next)
            if (!other->settled) settle(examination, thread, *other);
        if (!ticket.settled) settle(examination, thread, ticket);
    }
    if (ticket.linked && ticket.effect == hcpp_assigned) --thread.diversions;
    unlink_ticket(thread.calls, ticket);
    recycle(thread, ticket);
    for (const Ref suspect : thread.suspects)
        if (!has(node_at(suspect), dead)) examine_node(examination, node_at(suspect));
    thread.suspects.clear();
    examination.finish();
    write.finish(!write.wave.hits.empty() && guard_may_throw());
    errno = error;
}

// Foreign code moves objects by assignment, and they may be where no argument reaches.
inline void reassigned(Node& node) {
    Thread& thread = this_thread();
    const Ticket* call = thread.calls;
    if (call && (is_position(call->effect) || call->walk || call->range.overlaps(Range(node.self, 1))))
        return thread.suspects.push_back(ref_of(node));
    Write write(thread);
    Examination examination(write);
    examine_node(examination, node);
    examination.finish();
    write.finish(false);
}

inline void mute_target(Node& node) {
    Thread& thread = this_thread();
    Ticket& ticket = new_ticket(thread);
    ticket.range = extent_of(cell_at(target_of(node)));
    ticket.effect = hcpp_assigned;
    ticket.call = 0;
    ticket.walk = nullptr;
    ticket.pointer = &node;
    link_ticket(thread.calls, ticket);
    ++thread.diversions;
    set(node, assigning);
}

} // namespace hcpp::core
