// A region that a member function holds, and has already modified, need hear of no more stores. So the spans that are
// stored to again and again are *lifted* out of the filter, until the function ends. A store that hits lifts only a
// few, so this costs nothing that grows with the size of the object.
#pragma once

#include "../memory/readable.h"
#include "tickets.h"

namespace hcpp::core {

// A short member function would gain nothing.
constexpr unsigned char stores_before_lifting = 8;
constexpr unsigned spans_lifted_at_once = 4;

// The first span is how a release or an assignment finds the object. A container's own bytes show when its elements
// have moved.
inline bool can_be_lifted(const Span& span, const Region& region) {
    const Holding& owner = holding_at(span.owner);
    if (region.first == ref_of(span) || owner.has_layout(hcpp_opaque)) return false;
    return !owner.holder || owner.has_layout(hcpp_fixed) || !span.range.overlaps(owner.range);
}

// Stores mostly go on to the next addresses.
HCPP_APART void lift_from(Span& first, const Region& region, Ticket& scope) {
    Ref next = ref_of(first);
    for (unsigned count = 0; count != spans_lifted_at_once && next != 0; ++count) {
        auto& piece = record<Piece>(next);
        if (piece.is_holding || piece.is_lifted || !can_be_lifted(static_cast<Span&>(piece), region)) return;
        set_lifted(static_cast<Span&>(piece), true);
        scope.lifted.push_back(piece.range.begin);
        next = piece.after;
    }
}

struct Holder {
    Ticket* scope;
    Ticket::Hold* hold;
};

inline Holder find_holder(const Thread& thread, Ref cell) {
    for (Ticket* scope = thread.scopes; scope; scope = scope->next)
        for (Ticket::Hold& hold : scope->holds)
            if (hold.cell == cell) return {scope, &hold};
    return {};
}

// Under the lock. False if a store to the span may have more to do than to update its shadow.
HCPP_HOT bool absorb_or_lift(const Thread& thread, Span& span, Range stored) {
    if (span.is_lifted) return true;
    const auto [scope, hold] = find_holder(thread, span.cell);
    Region& region = region_of(cell_at(span.cell));
    if (!hold || !hold->modified || region.has_users_container || stored.contains(region.range)) return false;
    region.is_stale |= is_snapshot(region);
    // The store of another thread would not wait for this function.
    if (hold->stores == stores_before_lifting && can_be_lifted(span, region) && !(scope->scope_flags & hcpp_destroys) &&
        (single_threaded() || is_only_writer(thread))) {
        lift_from(span, region, *scope);
        return true;
    }
    hold->stores += hold->stores != stores_before_lifting;
    absorb(span, stored);
    return true;
}

HCPP_HOT bool may_absorb(const Thread& thread, Range stored) {
    return thread.scopes && is_in_one_line(stored) && !shared().tracing && !shared().verifying &&
           !is_below(*thread.scopes, stack_depth());
}

// Takes a store that reaches nothing, or only regions whose constructs are waiting to be told anyway.
HCPP_HOT bool absorb_if_waiting(const Thread& thread, Range stored) {
    bool is_all = true;
    const auto on_scalar = [&](Cell&) { is_all = false; };
    const auto on_span = [&](Span& span) { is_all = is_all && absorb_or_lift(thread, span, stored); };
    const Lock lock;
    scan_slots<false>(stored, stored, on_scalar, on_span);
    return is_all;
}

// Under the lock. Spans may have been dropped meanwhile, so they are found by address.
HCPP_APART void restore_lifted(Ticket& scope) {
    Readability readable;
    for (const Address address : scope.lifted) {
        scan_spans(byte_at(address), [&](Span& span) {
            const auto is_its = [&](Ticket::Hold hold) { return hold.cell == span.cell; };
            if (!span.is_lifted || std::none_of(scope.holds.begin(), scope.holds.end(), is_its)) return;
            set_lifted(span, false);
            Region& region = region_of(cell_at(span.cell));
            if (region.is_stale) return; // its next walk copies it
            // The object may show storage that it does not own, and that has been freed.
            if (!is_poisoned(span.range) && (region.range.contains(span.range) || readable(span.range)))
                std::memcpy(span.shadow(), bytes_at(span.range.begin), span.range.size());
        });
    }
    scope.lifted.clear();
}

} // namespace hcpp::core
