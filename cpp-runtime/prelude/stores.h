// The barrier after a store: a filter test, and a call to the runtime on a hit.
#pragma once

#include "filter.h"
#include "library.h"

namespace hcpp::rt {

// An inline test may also read the slots of a neighbour.
template <hcpp_size size, bool is_aligned> HCPP_RARE void tell_of_store(Concealed object) {
    const void* const address = revealed(object);
    if constexpr (is_aligned && size <= 8 && (size & (size - 1)) == 0) {
        if (hcpp_hub.hooks) hcpp_hub.hooks->wrote_scalar[__builtin_ctzl(size)](address);
    } else if (hits_filter(address, size) && hcpp_hub.hooks) {
        hcpp_hub.hooks->wrote(address, size);
    }
}

template <class T> HCPP_ENTRY constexpr T& wrote(T& object) {
    if (!__builtin_is_constant_evaluated() && rt::may_be_watched(__builtin_addressof(object)))
        tell_of_store<sizeof(T), slots_in<T> == 1>(concealed(rt::address_of(object)));
    return object;
}

template <class T, class Whole> HCPP_ENTRY constexpr T& wrote(T& part, Anchor<Whole> whole) {
    if (!__builtin_is_constant_evaluated() && rt::may_be_watched(__builtin_addressof(part), whole))
        tell_of_store<sizeof(T), slots_in<T> == 1>(concealed(rt::address_of(part)));
    return part;
}

template <class T> __attribute__((noinline)) void test_store(T& object) { rt::wrote(object); }

// For a function with so many barriers that each must be a plain call.
template <class T> HCPP_ENTRY constexpr T& wrote_sparingly(T& object) {
    if (!__builtin_is_constant_evaluated()) rt::test_store(object);
    return object;
}

// `(Stored(), a = b)` is `wrote(a = b)` if that is a scalar, and leaves any other result as it is.
struct Stored {
    template <class T, class = typename Condition<is_scalar<T> && is_writable<T>>::Met>
    HCPP_ENTRY constexpr T& operator,(T& object) && {
        return rt::wrote(object);
    }
};

// Makes the compiler keep the address that it computed.
template <class T> HCPP_ENTRY constexpr T& pinned(T& object) noexcept { return object; }

// The operand may be an object that converts to a reference, as `std::ref` makes.
template <class T, class... Whole> HCPP_INLINE constexpr void stepped(T& operand, Whole... whole) {
    if constexpr (is_class<T>)
        rt::wrote(operand += 0);
    else
        rt::wrote(operand, whole...);
}

template <class T, class... Whole> HCPP_ENTRY constexpr auto post_increment(T&& operand, Whole... whole) {
    const auto before = operand++;
    rt::stepped(operand, whole...);
    return before;
}

template <class T, class... Whole> HCPP_ENTRY constexpr auto post_decrement(T&& operand, Whole... whole) {
    const auto before = operand--;
    rt::stepped(operand, whole...);
    return before;
}

} // namespace hcpp::rt
