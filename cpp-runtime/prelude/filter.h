// Rules out storage that is not watched, without the runtime. Each test may err only towards "watched".
#pragma once

#include "traits.h"

namespace hcpp::rt {

inline constexpr hcpp_size slot_size = 1U << hcpp_filter_shift;

HCPP_INLINE const hcpp_slot* slots_at(Address address) noexcept {
    return hcpp_hub.filter + (address >> hcpp_filter_shift & static_cast<Address>(hcpp_hub.slot_mask));
}

HCPP_INLINE hcpp_slot* page_flag(Address address) noexcept {
    const auto mask = static_cast<Address>(hcpp_hub.slot_mask);
    const Address page = (address >> hcpp_filter_shift & mask) >> (hcpp_page_shift - hcpp_filter_shift);
    return hcpp_hub.filter + mask + 1 + hcpp_repeated_slots + page;
}

enum class TwoSlots : unsigned short {};
enum class FourSlots : unsigned {};
enum class EightSlots : unsigned long long {};

template <class Slots> struct __attribute__((packed)) Unaligned {
    Slots value;
};

template <class Slots> HCPP_INLINE unsigned long long load_slots(const hcpp_slot* slots) noexcept {
    return static_cast<unsigned long long>(reinterpret_cast<const Unaligned<Slots>*>(slots)->value);
}

// Tests at least `count` slots.
template <hcpp_size count> HCPP_INLINE unsigned long long any_of(const hcpp_slot* slots) noexcept {
    if constexpr (count == 1)
        return static_cast<unsigned char>(*slots);
    else if constexpr (count <= 8)
        return load_slots<Either<count == 2, TwoSlots, Either<count <= 4, FourSlots, EightSlots>>>(slots);
    else
        return any_of<8>(slots) | any_of<count - 8>(slots + 8);
}

// A class may lie in a packed one, and a SIMD vector may be less aligned than its type says.
template <class T> inline constexpr hcpp_size sure_alignment = !is_scalar<T> ? 1 : alignof(T) < 8 ? alignof(T) : 8;
template <class T>
inline constexpr hcpp_size slots_in = (sizeof(T) + 2 * slot_size - 1 - sure_alignment<T>) / slot_size;
inline constexpr hcpp_size most_inline_slots = 32;

HCPP_INLINE bool hits_page(Address address) noexcept { return *page_flag(address) != hcpp_slot{}; }

// A very large range is left to the runtime.
__attribute__((noinline, pure)) inline bool hits_slots(Address begin, hcpp_size size) noexcept {
    constexpr hcpp_size most_bytes = 1U << 24, page = 1U << hcpp_page_shift;
    if (size == 0) return false;
    if (size > most_bytes) return hcpp_hub.hooks != nullptr;
    hcpp_size count = (begin % slot_size + size - 1) / slot_size + 1;
    if (count + 8 > hcpp_repeated_slots) {
        for (hcpp_size offset = 0; offset < size; offset += page)
            if (hits_page(begin + offset)) return hcpp_hub.hooks != nullptr;
        return hits_page(begin + size - 1) && hcpp_hub.hooks;
    }
    const hcpp_slot* slots = slots_at(begin);
    for (; count > 8; count -= 8, slots += 8)
        if (any_of<8>(slots)) return true;
    return any_of<8>(slots) << 8 * (8 - count) != 0;
}

// For a size that is not known at compile time.
__attribute__((noinline, pure)) inline bool hits_filter(const void* object, hcpp_size size) noexcept {
    const auto begin = reinterpret_cast<Address>(object);
    if (__builtin_expect(size <= 7 * slot_size, 1)) return any_of<8>(slots_at(begin)) && hits_slots(begin, size);
    return (size > 1U << hcpp_page_shift || hits_page(begin) || hits_page(begin + size - 1)) && hits_slots(begin, size);
}

// A construct can watch only what has had its address let out. So where g++, after inlining, can tell that
// no pointer in memory points to an object, the object's barriers go, and it can stay in registers.
HCPP_INLINE bool is_private(const volatile void* object) noexcept {
    return __builtin_constant_p(object == hcpp_hub.filter);
}

// An address as a barrier passes it on. To g++, the difference of two pointers lets out neither.
enum class Concealed : long {};

HCPP_INLINE Concealed concealed(const volatile void* object) noexcept {
    return Concealed{static_cast<const volatile char*>(object) -
                     reinterpret_cast<const volatile char*>(hcpp_hub.filter)};
}

HCPP_INLINE const void* revealed(Concealed object) noexcept {
    return reinterpret_cast<const void*>(reinterpret_cast<Address>(hcpp_hub.filter) + static_cast<Address>(object));
}

// What follows a hit is `HCPP_RARE`, which tells the back end that it is unlikely.
template <class T> HCPP_INLINE bool may_be_watched(const T* object) noexcept {
    const auto* address = (const volatile void*)object;
    if (is_private(address)) return false;
    if constexpr (slots_in<T> <= most_inline_slots)
        return any_of<slots_in<T>>(slots_at(reinterpret_cast<Address>(address))) != 0;
    else
        return hits_filter(revealed(concealed(address)), sizeof(T));
}

HCPP_PER_MODULE inline constexpr hcpp_slot empty_slots[hcpp_repeated_slots] = {};

// The slots of an object that a function writes several times. They are found once, and read anew at each
// store, so a watch that starts in between is seen.
template <class T> struct Anchor {
    const volatile void* object;
    const hcpp_slot* slots;
};

template <class T> HCPP_INLINE constexpr Anchor<T> anchor(const volatile T* object) noexcept {
    if (__builtin_is_constant_evaluated()) return {};
    return {object, is_private(object) ? empty_slots : slots_at(reinterpret_cast<Address>(object))};
}

// `part` lies within the anchor's object. All parts of a small one have the same test, which the back end makes once.
template <class Part, class T> HCPP_INLINE bool may_be_watched(const Part* part, Anchor<T> whole) noexcept {
    if constexpr (slots_in<T> <= 8) {
        return any_of<slots_in<T>>(whole.slots) != 0;
    } else if constexpr (slots_in<T> + 16 <= hcpp_repeated_slots && slots_in<Part> < 8) {
        const auto offset = static_cast<hcpp_size>((const volatile char*)part - (const volatile char*)whole.object);
        return any_of<slots_in<Part> + 1>(whole.slots + offset / slot_size) != 0;
    } else {
        return rt::may_be_watched(part);
    }
}

} // namespace hcpp::rt
