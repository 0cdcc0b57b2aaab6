// How far foreign code may have written through the pointers and iterators that it was handed.
#pragma once

#include "examination.h"

namespace hcpp::core {

// The low bits of a `call` pair the two ends of a range. The rest name the full expression.
constexpr unsigned pair_bits = 4;

inline bool is_position(hcpp_effect effect) { return effect >= hcpp_pointed; }

inline bool is_run(hcpp_effect effect) { return effect == hcpp_run || effect == hcpp_byte_run; }

inline bool same_expression(const Ticket& one, const Ticket& other) {
    return &one == &other || (one.call != 0 && one.call >> pair_bits == other.call >> pair_bits);
}

template <class Test> Ticket* find_in_expression(const Thread& thread, const Ticket& ticket, Test test) {
    for (Ticket* other = thread.calls; other && same_expression(ticket, *other); other = other->next)
        if (other != &ticket && test(*other)) return other;
    return nullptr;
}

// The product of the call's counts, or zero if it has none.
inline std::size_t count_for(const Thread& thread, const Ticket& pointer) {
    constexpr std::size_t most = ~std::size_t{0};
    std::size_t product = 0;
    for (const Ticket* other = thread.calls; other && same_expression(pointer, *other); other = other->next) {
        if (other->effect != hcpp_counted || other->call != pointer.call) continue;
        if (product == 0)
            product = other->size;
        else if (__builtin_mul_overflow(product, other->size, &product))
            product = most;
    }
    return product;
}

// The largest of the call's other numbers, any of which may be a count.
inline std::size_t hint_for(const Thread& thread, const Ticket& pointer) {
    std::size_t largest = 0;
    for (const Ticket* other = thread.calls; other && same_expression(pointer, *other); other = other->next)
        if (other->effect == hcpp_hinted && other->call == pointer.call) largest = std::max(largest, other->size);
    return std::min<std::size_t>(largest, ~0U);
}

// Keeps those of a walk's ranges that are watched.
inline void list_watched(Thread& thread, Vector<Range>& ranges, hcpp_walk list, const void* from,
                         const void* to = nullptr) {
    walk(thread, list, from, to, [&](const Vector<Part>& parts, bool) {
        const Lock lock;
        for (const Part& part : parts)
            if (may_be_watched(part.range) && any_cell_in(part.range)) ranges.push_back(part.range);
    });
}

// The second end of a range has come. Both iterators are valid now, and may not be later.
inline void pair_ends(Thread& thread, Ticket& ticket) {
    Ticket* other = find_in_expression(thread, ticket, [&](const Ticket& end) {
        return end.call == ticket.call && end.effect == hcpp_first + hcpp_last - ticket.effect &&
               end.walk == ticket.walk && !end.is_paired;
    });
    if (!other) return;
    ticket.is_paired = other->is_paired = true;
    const auto [first, last] = ticket.effect == hcpp_first ? std::pair(&ticket, other) : std::pair(other, &ticket);
    if (ticket.walk) return list_watched(thread, first->listed, ticket.walk, first->iterator, last->iterator);
    const auto [begin, end] = std::minmax({ticket.range.begin, other->range.begin});
    first->range = {begin, end};
}

// The expression may have freed some of them.
inline void examine_listed(Examination& examination, const Ticket& ticket) {
    Readability readable;
    for (const Range range : ticket.listed) {
        examination.widen();
        if (readable(range)) examination.examine(range, hcpp_pointed);
    }
}

// Storage that other threads write is not ours to read.
inline void examine_anywhere(Examination& examination, const Thread& thread) {
    if (single_threaded() || is_only_writer(thread)) examination.examine_everything();
}

// An iterator has a pointer to its element, or to a node just before that.
template <class Visit> void for_each_near_word(const Ticket& iterator, Visit visit) {
    for (std::size_t at = 0; at + sizeof(Address) <= iterator.size; at += sizeof(Address)) {
        Address word = 0;
        std::memcpy(&word, iterator.iterator + at, sizeof word);
        visit(Range(word, word + std::min(single_threaded() ? std::size_t{hcpp_node_bytes} : 1, ~word)));
    }
}

// A watched array that a pointer lies in is the writer's own, to its end.
inline Address end_of_array_around(Address address) {
    Address end = address;
    if (!may_be_watched({address, address + 1})) return end;
    const Lock lock;
    scan_spans(byte_at(address), [&](Span& span) {
        if (!is_current(span)) return;
        for (const Range part : {region_of(cell_at(span.cell)).range, holding_at(span.owner).elements()})
            if (part.overlaps(byte_at(address))) end = std::max(end, part.end);
    });
    return end;
}

inline Range reach_of_pointer(const Thread& thread, const Ticket& ticket) {
    const Address begin = ticket.range.begin;
    std::size_t size = 0;
    if (__builtin_mul_overflow(count_for(thread, ticket), ticket.size, &size)) size = ~std::size_t{0};
    if (size == 0) {
        size = std::max(ticket.size, end_of_array_around(begin) - begin);
        // Further on may be another thread's.
        if (single_threaded()) {
            size = std::max({size, std::size_t{hcpp_guessed_bytes}, hint_for(thread, ticket) * ticket.size});
            const Ticket* end = find_in_expression(thread, ticket, [&](const Ticket& other) {
                return other.effect == ticket.effect && other.size == ticket.size &&
                       other.range.begin - begin < hcpp_widest_pair;
            });
            if (end) size = std::max(size, end->range.begin - begin);
        }
    }
    return {begin, begin + std::min(size, ~begin)};
}

inline void examine_pointed(Examination& examination, const Thread& thread, Ticket& ticket) {
    ticket.range = reach_of_pointer(thread, ticket);
    // An element may own storage, if it is large enough for that.
    examination.examine(ticket.range, ticket.size > sizeof(void*) ? hcpp_pointed : hcpp_shaped, true);
}

inline void examine_position(Examination& examination, const Thread& thread, Ticket& ticket) {
    const auto is_second = [&](hcpp_effect effect) {
        return find_in_expression(thread, ticket,
                                  [&](const Ticket& other) { return other.effect == effect && other.settled; });
    };
    switch (ticket.effect) {
    case hcpp_counted:
    case hcpp_hinted:
        return;
    case hcpp_run:
        return examination.examine(ticket.range, hcpp_pointed);
    case hcpp_byte_run:
        return examination.examine(ticket.range, hcpp_shaped, true);
    case hcpp_anywhere:
        return is_second(hcpp_anywhere) ? void() : examine_anywhere(examination, thread);
    case hcpp_roaming:
        for_each_near_word(ticket, [&](Range near) { examination.examine(near, hcpp_shaped, true); });
        if (is_second(hcpp_roaming) || !ticket.linked) examine_anywhere(examination, thread);
        return;
    default:
        break;
    }
    if (ticket.walk)
        return ticket.is_paired ? examine_listed(examination, ticket) : examine_anywhere(examination, thread);
    if (ticket.is_paired) return examination.examine(ticket.range, hcpp_pointed);
    examine_pointed(examination, thread, ticket);
}

// Whether the filter alone shows that `examine_position` would find nothing.
inline bool leads_to_nothing(const Thread& thread, const Ticket& ticket) {
    if (ticket.effect == hcpp_counted || ticket.effect == hcpp_hinted) return true;
    if (!is_position(ticket.effect) || ticket.effect == hcpp_anywhere) return false;
    if (ticket.walk) return ticket.is_paired && ticket.listed.empty();
    if (ticket.effect != hcpp_roaming)
        return !may_be_watched(ticket.is_paired || is_run(ticket.effect) ? ticket.range
                                                                         : reach_of_pointer(thread, ticket));
    bool is_quiet =
        !find_in_expression(thread, ticket, [](const Ticket& other) { return other.effect == hcpp_roaming; });
    for_each_near_word(ticket, [&](Range near) { is_quiet &= !may_be_watched(near); });
    return is_quiet;
}

} // namespace hcpp::core
