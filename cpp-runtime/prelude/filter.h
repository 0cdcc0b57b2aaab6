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
    else if constexpr (count == 3)
        return load_slots<FourSlots>(slots) & 0xffffff;
    else if constexpr (count <= 8)
        return load_slots<Either<count == 2, TwoSlots, Either<count <= 4, FourSlots, EightSlots>>>(slots);
    else
        return any_of<8>(slots) | any_of<count - 8>(slots + 8);
}

// A mask for one of the two counts, in as many slots as one load has.
template <unsigned char count, hcpp_size slots = 8>
inline constexpr unsigned long long in_each_slot = count * (~0ULL / 0xff) >> 8 * (slots < 8 ? 8 - slots : 0);

// A class may lie in a packed one, and a SIMD vector may be less aligned than its type says.
template <class T> inline constexpr hcpp_size sure_alignment = !is_scalar<T> ? 1 : alignof(T) < 8 ? alignof(T) : 8;
template <class T>
inline constexpr hcpp_size slots_in = (sizeof(T) + 2 * slot_size - 1 - sure_alignment<T>) / slot_size;
inline constexpr hcpp_size most_inline_slots = 32;

HCPP_INLINE bool hits_page(Address address) noexcept { return *page_flag(address) != hcpp_slot{}; }

inline constexpr hcpp_size short_range = 7 * slot_size;

// Exact to the slot, for a size from 1 to `short_range`.
HCPP_INLINE bool hits_short_range(Address begin, hcpp_size size) noexcept {
    return any_of<8>(slots_at(begin)) << 8 * (7 - (begin % slot_size + size - 1) / slot_size) != 0;
}

// For a size that is not known at compile time.
HCPP_INLINE bool hits_range(const void* object, hcpp_size size) noexcept {
    const auto begin = reinterpret_cast<Address>(object);
    if (__builtin_expect(size <= short_range, 1))
        return any_of<8>(slots_at(begin)) && size != 0 && hits_short_range(begin, size);
    if (size <= 1U << hcpp_page_shift && !hits_page(begin) && !hits_page(begin + size - 1)) return false;
    return hcpp_hub.hooks && hcpp_hub.hooks->hits(object, size);
}

__attribute__((noinline, pure)) inline bool hits_filter(const void* object, hcpp_size size) noexcept {
    return hits_range(object, size);
}

// A construct can watch only what has had its address let out. So where g++, after inlining, can tell that
// no pointer in memory points to an object, the object's barriers go, and it can stay in registers.
HCPP_INLINE bool is_private(const volatile void* object) noexcept {
    return __builtin_constant_p(object == hcpp_hub.filter);
}

// Generated code converts an address by `Bytes(p)`, since no named cast drops `__restrict`.
using Bytes = const volatile char*;

// An address as a barrier passes it on. To g++, the difference of two pointers lets out neither.
enum class Concealed : long {};

HCPP_INLINE Concealed concealed(const volatile void* object) noexcept {
    return Concealed{static_cast<const volatile char*>(object) -
                     reinterpret_cast<const volatile char*>(hcpp_hub.filter)};
}

HCPP_INLINE const void* revealed(Concealed object) noexcept {
    return reinterpret_cast<const void*>(reinterpret_cast<Address>(hcpp_hub.filter) + static_cast<Address>(object));
}

// The flag after the last page's is that of the first zone, which is set whenever the first page's is.
template <hcpp_size size> HCPP_INLINE bool hits_large(const volatile void* object) noexcept {
    if (size <= 1U << hcpp_page_shift && __builtin_expect(!any_of<2>(page_flag(reinterpret_cast<Address>(object))), 1))
        return false;
    return hits_filter(revealed(concealed(object)), size);
}

// All that a test needs to know of a type. The back end optimizes each instance of a function before it inlines it, so
// the barriers share theirs among the types of one footprint.
template <hcpp_size bytes, hcpp_size count> struct Footprint {
    static constexpr hcpp_size size = bytes, slots = count;
};
template <class T> using FootprintOf = Footprint<sizeof(T), slots_in<T>>;

// What follows a hit is `HCPP_RARE`, which tells the back end that it is unlikely.
template <class Of> HCPP_INLINE bool hits(const volatile void* object) noexcept {
    if (is_private(object)) return false;
    if constexpr (Of::slots <= most_inline_slots)
        return any_of<Of::slots>(slots_at(reinterpret_cast<Address>(object))) != 0;
    else
        return rt::hits_large<Of::size>(object);
}

template <class T> HCPP_INLINE bool may_be_watched(const T* object) noexcept {
    return rt::hits<FootprintOf<T>>(Bytes(object));
}

// How many of an object's first bytes it takes to meet each of its bases. With single inheritance, only a pointer to a
// virtual table and its padding can come before one.
constexpr hcpp_size bytes_to_last_base(hcpp_size size, unsigned scope_flags) {
    if (!(scope_flags & hcpp_derived)) return 1;
    if (scope_flags & hcpp_scattered) return size;
    return !(scope_flags & hcpp_virtual) ? 1 : size <= slot_size ? size : slot_size + 1;
}

// The slots of an object that a function writes several parts of. They are found once, and read anew at each store, so
// a watch that starts in between is seen. `width` is their number, or zero if they are too many for one test.
template <hcpp_size width> struct Anchor {
    const volatile void* object;
    const hcpp_slot* slots;

    // For the part that lies `offset` bytes behind `base`. Its distance from the object is a constant to the back end,
    // but the result is right wherever it lies.
    HCPP_INLINE constexpr Anchor at(const volatile void* base, long offset) const noexcept {
        if (width != 0 || __builtin_is_constant_evaluated()) return *this;
        const Address distance = static_cast<Address>(offset) + static_cast<Address>(Bytes(base) - Bytes(object));
        if (distance < (hcpp_repeated_slots - 8) * slot_size) return {base, slots + distance / slot_size};
        return {base, slots_at(reinterpret_cast<Address>(base) + static_cast<Address>(offset))};
    }
};

template <hcpp_size width> HCPP_INLINE constexpr Anchor<width> anchor_at(const volatile void* object) noexcept {
    if (__builtin_is_constant_evaluated()) return {};
    return {object, slots_at(reinterpret_cast<Address>(object))};
}

template <class T> HCPP_INLINE constexpr auto anchor(const volatile T* object) noexcept {
    return rt::anchor_at<(slots_in<T> <= 8 ? slots_in<T> : 0)>(object);
}

// All parts of a small object have the same test, which the back end makes once.
template <class Of, hcpp_size width> HCPP_INLINE bool hits(const volatile void* part, Anchor<width> near) noexcept {
    if constexpr (width != 0)
        return !is_private(near.object) && any_of<width>(near.slots) != 0;
    else if constexpr (Of::slots < 8)
        return !is_private(near.object) && any_of<Of::slots + 1>(near.slots) != 0;
    else
        return rt::hits<Of>(part);
}

} // namespace hcpp::rt
