// The barrier after a store: a filter test, and a call to the runtime on a hit.
#pragma once

#include "library.h"

// A file with constructs has the direct call instead.
#define HCPP_WROTE hcpp_hub.hooks->wrote

namespace hcpp::rt {

HCPP_INLINE unsigned char filter_at(Address address) noexcept {
    return hcpp_hub.filter[(address >> hcpp_filter_shift) % hcpp_filter_slots];
}

template <class T>
inline constexpr bool is_in_one_slot = is_scalar<T> && sizeof(T) <= 1U << hcpp_filter_shift && sizeof(T) == alignof(T);

// A large object is left to the runtime.
inline bool hits_filter(const void* object, hcpp_size size) noexcept {
    constexpr hcpp_size slot = 1U << hcpp_filter_shift;
    if (size > 4 * slot) return hcpp_hub.hooks != nullptr;
    const auto begin = reinterpret_cast<Address>(object);
    unsigned any = filter_at(begin + size - 1);
    for (hcpp_size offset = 0; offset < size; offset += slot) any |= filter_at(begin + offset);
    return any != 0;
}

// False only if no part of the object is watched.
template <class T> HCPP_INLINE bool may_be_watched(const T* object) noexcept {
    if constexpr (is_in_one_slot<T>)
        return __builtin_expect(filter_at(reinterpret_cast<Address>(object)) != 0, 0);
    else
        return (!is_class<T> || __builtin_expect(hcpp_hub.parts != 0, 0)) &&
               hits_filter(rt::address_of(*object), sizeof(T));
}

template <class T> HCPP_INLINE constexpr T& wrote(T& object) {
    if (__builtin_is_constant_evaluated()) return object;
    if constexpr (is_in_one_slot<T>) {
        if (__builtin_expect(filter_at(reinterpret_cast<Address>(__builtin_addressof(object))), 0))
            HCPP_WROTE(rt::address_of(object), sizeof(T));
    } else if (rt::may_be_watched(__builtin_addressof(object))) {
        HCPP_WROTE(rt::address_of(object), sizeof(T));
    }
    return object;
}

// `(Stored(), a = b)` is `wrote(a = b)` if that is a scalar, and leaves any other result as it is.
struct Stored {
    template <class T, class = typename Condition<is_scalar<T> && is_writable<T>>::Met>
    HCPP_INLINE constexpr T& operator,(T& object) && {
        return rt::wrote(object);
    }
};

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
