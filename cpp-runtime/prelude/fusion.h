// Several constraints on named variables, inlined into one function in dependency order.
#pragma once

#include "evaluation.h"

namespace hcpp::rt {

// Afterwards the constraint's bit is set only if its target changed.
template <void (*code)(Evaluation&)>
HCPP_INLINE void run_if_due(unsigned position, unsigned long long& due, const hcpp_fused_link* links) {
    if (__builtin_expect(!(due >> position & 1), 0)) return;
    Evaluation at(links[position].target);
    code(at);
    if (__builtin_expect(at.acted(), 1))
        due |= links[position].successors;
    else
        due &= ~(1ULL << position);
}

// Runs those from `first` on.
template <void (*... code)(Evaluation&)>
__attribute__((noinline)) unsigned long long fuse_selectively(unsigned first, unsigned long long due,
                                                              const hcpp_fused_link* links) {
    unsigned long long rest = due >> first << first;
    const unsigned long long changed = due ^ rest;
    unsigned position = 0;
    (rt::run_if_due<code>(position++, rest, links), ...);
    return changed | rest;
}

template <void (*code)(Evaluation&)>
HCPP_INLINE bool run_and_go_on(unsigned& position, unsigned long long& due, const hcpp_fused_link* links) {
    if (__builtin_expect(!(due >> position & 1), 0)) return false;
    Evaluation at(links[position].target);
    code(at);
    const unsigned ran = position++;
    if (__builtin_expect(!at.acted(), 0)) return due &= ~(1ULL << ran), false;
    due |= links[ran].successors;
    return true;
}

// While each is due and changes its target, no paths join, and values stay in registers.
template <void (*... code)(Evaluation&)>
HCPP_INLINE unsigned long long fuse(unsigned long long due, const hcpp_fused_link* links) {
    unsigned position = 0;
    if ((rt::run_and_go_on<code>(position, due, links) && ...) || position == sizeof...(code)) return due;
    return rt::fuse_selectively<code...>(position, due, links);
}

} // namespace hcpp::rt
