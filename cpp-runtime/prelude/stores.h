// The barrier after a store: a filter test, and a call to the runtime on a hit.
#pragma once

#include "traits.h"

// A file with constructs has the direct call instead.
#define HCPP_WROTE hcpp_hub.hooks->wrote

namespace hcpp::rt {

HCPP_INLINE unsigned char filter_at(Address address) noexcept {
    return hcpp_hub.filter[(address >> hcpp_filter_shift) % hcpp_filter_slots];
}

// False only if no part of the object is watched.
template <class T> HCPP_INLINE bool may_be_watched(const T* object) noexcept {
    const auto begin = reinterpret_cast<Address>(object);
    constexpr hcpp_size slot = 1U << hcpp_filter_shift;
    if constexpr (is_scalar<T> && sizeof(T) <= slot && sizeof(T) == alignof(T)) {
        return __builtin_expect(filter_at(begin) != 0, 0);
    } else {
        if (is_class<T> && __builtin_expect(hcpp_hub.parts == 0, 1)) return false;
        if constexpr (sizeof(T) > 4 * slot) {
            return hcpp_hub.hooks != nullptr;
        } else {
            unsigned any = filter_at(begin + sizeof(T) - 1);
            for (hcpp_size offset = 0; offset < sizeof(T); offset += slot) any |= filter_at(begin + offset);
            return any != 0;
        }
    }
}

template <class T> HCPP_INLINE constexpr T& wrote(T& object) {
    if (!__builtin_is_constant_evaluated() && may_be_watched(__builtin_addressof(object)))
        HCPP_WROTE(__builtin_addressof(object), sizeof(T));
    return object;
}

// Makes the compiler keep the address that it computed.
template <class T> HCPP_INLINE constexpr T& pinned(T& object) noexcept { return object; }

// The operand may be an object that converts to a reference, as `std::ref` makes.
template <class T> HCPP_INLINE constexpr void stepped(T& operand) {
    if constexpr (is_class<T>)
        rt::wrote(operand += 0);
    else
        rt::wrote(operand);
}

template <class T> HCPP_INLINE constexpr auto post_increment(T&& operand) {
    const auto before = operand++;
    rt::stepped(operand);
    return before;
}

template <class T> HCPP_INLINE constexpr auto post_decrement(T&& operand) {
    const auto before = operand--;
    rt::stepped(operand);
    return before;
}

} // namespace hcpp::rt
