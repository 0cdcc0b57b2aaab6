// The barrier after a store: a filter test, and a call to the runtime on a hit.
#pragma once

#include "filter.h"
#include "library.h"

namespace hcpp::rt {

template <unsigned size_bits> HCPP_RARE void tell_of_scalar(Concealed object) {
    if (hcpp_hub.hooks) hcpp_hub.hooks->wrote_scalar[size_bits](revealed(object));
}

// An inline test may also read the slots of a neighbour.
HCPP_RARE void tell_of_bytes(Concealed object, hcpp_size size) {
    if (hits_filter(revealed(object), size) && hcpp_hub.hooks) hcpp_hub.hooks->wrote(revealed(object), size);
}

// `whole` is an anchor, if there is one.
template <class Of, class... Whole> HCPP_INLINE void test_store(const volatile void* object, Whole... whole) {
    if (!rt::hits<Of>(object, whole...)) return;
    if constexpr (Of::slots == 1 && Of::size <= 8 && (Of::size & (Of::size - 1)) == 0)
        tell_of_scalar<__builtin_ctzl(Of::size)>(concealed(object));
    else
        tell_of_bytes(concealed(object), Of::size);
}

template <class T, class... Whole> HCPP_ENTRY constexpr T& wrote(T& object, Whole... whole) {
    if (!__is_empty(T) && !__builtin_is_constant_evaluated())
        rt::test_store<FootprintOf<T>>(Bytes(__builtin_addressof(object)), whole...);
    return object;
}

template <class Of> __attribute__((noinline)) void test_store_apart(const volatile void* object) {
    rt::test_store<Of>(object);
}

// For a function with so many barriers that each must be a plain call.
template <class T> HCPP_ENTRY constexpr T& wrote_sparingly(T& object) {
    if (!__is_empty(T) && !__builtin_is_constant_evaluated())
        rt::test_store_apart<FootprintOf<T>>(Bytes(__builtin_addressof(object)));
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
