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

// Reads eight slots at a time. A large object is left to the runtime.
inline bool hits_filter(const void* object, hcpp_size size) noexcept {
    using Slots = unsigned long long;
    constexpr hcpp_size most_slots = 256;
    const auto begin = reinterpret_cast<Address>(object);
    const hcpp_size first = (begin >> hcpp_filter_shift) % hcpp_filter_slots;
    hcpp_size count = ((begin + size - 1) >> hcpp_filter_shift) - (begin >> hcpp_filter_shift) + 1;
    if (__builtin_expect(count > most_slots, 0)) return hcpp_hub.hooks != nullptr;
    if (__builtin_expect(first + count + sizeof(Slots) > hcpp_filter_slots, 0)) {
        while (count != 0 && !hcpp_hub.filter[(first + count - 1) % hcpp_filter_slots]) --count;
        return count != 0;
    }
    Slots any = 0, slots = 0;
    for (const unsigned char* at = hcpp_hub.filter + first;; at += sizeof slots, count -= sizeof slots) {
        __builtin_memcpy(&slots, at, sizeof slots);
        if (count <= sizeof slots) return (any | slots << 8 * (sizeof slots - count)) != 0;
        any |= slots;
    }
}

// The inline test. False only if no part of the object is watched. A small one is ruled out by its own slots.
template <class T> HCPP_INLINE bool may_hit_filter(const volatile T* object) noexcept {
    constexpr hcpp_size slot = 1U << hcpp_filter_shift;
    const auto begin = reinterpret_cast<Address>(object);
    if constexpr (is_in_one_slot<T>)
        return __builtin_expect(filter_at(begin) != 0, 0);
    else if (__builtin_expect(is_class<T> ? hcpp_hub.parts == 0 : !hcpp_hub.hooks, 1))
        return false;
    else
        return sizeof(T) > 2 * slot || (filter_at(begin) | filter_at(begin + sizeof(T) - 1) |
                                        (sizeof(T) > slot ? filter_at(begin + slot) : 0)) != 0;
}

// False only if no part of the object is watched.
template <class T> HCPP_INLINE bool may_be_watched(const T* object) noexcept {
    return rt::may_hit_filter(object) && (is_in_one_slot<T> || hits_filter(rt::address_of(*object), sizeof(T)));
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
