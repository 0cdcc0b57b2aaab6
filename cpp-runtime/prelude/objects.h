// Barriers on the life of an object: its member functions, and its release.
#pragma once

#include "stores.h"

namespace hcpp::rt {

__attribute__((noinline)) inline void* enter_derived(const void* object, hcpp_size size, unsigned wrapping,
                                                     unsigned flags) {
    return hits_filter(object, size) ? hcpp_hub.hooks->enter(object, size, wrapping, flags) : nullptr;
}

// A member function starts with `cleanup(hcpp_leave) void* const scope = enter<...>(this)`.
// A destructor would do the same, but C++17 allows none in a constexpr function.
template <unsigned wrapping, unsigned flags, class T> HCPP_INLINE constexpr void* enter(const volatile T* object) {
    if (__is_empty(T) || __builtin_is_constant_evaluated() || __builtin_expect(hcpp_hub.regions == 0, 1))
        return nullptr;
    constexpr unsigned all_flags = flags | (__is_polymorphic(T) ? hcpp_virtual : 0);
    const void* address = const_cast<const T*>(object);
    // Only a base of a derived object may be watched without its first byte.
    if constexpr ((flags & hcpp_derived) != 0)
        return rt::may_hit_filter(object) ? enter_derived(address, sizeof(T), wrapping, all_flags) : nullptr;
    else
        return filter_at(reinterpret_cast<Address>(object))
                   ? hcpp_hub.hooks->enter(address, sizeof(T), wrapping, all_flags)
                   : nullptr;
}

HCPP_INLINE constexpr void reached(void* scope) noexcept {
    if (__builtin_expect(scope != nullptr, 0)) hcpp_hub.hooks->reached(scope);
}

template <class T> inline bool is_size_told = false;
enum : int { acquire_order = 2, release_order = 3 };

// `delete` through a base knows the size of an object only from here.
template <class T> HCPP_INLINE constexpr T* allocated(T* object) noexcept {
    if constexpr (__is_polymorphic(T)) {
        if (!__builtin_is_constant_evaluated() && object && hcpp_hub.hooks &&
            !__atomic_load_n(&is_size_told<T>, acquire_order)) {
            hcpp_hub.hooks->allocated(rt::address_of(*object), sizeof(T));
            __atomic_store_n(&is_size_told<T>, true, release_order);
        }
    }
    return object;
}

template <class T, class = void> inline constexpr bool has_own_array_new = false;
template <class T> inline constexpr bool has_own_array_new<T, Valid<decltype(T::operator new[](sizeof(T)))>> = true;

// A block on the heap is no named variable. The pointer to it may be.
template <class Pointer> HCPP_INLINE bool may_be_released(const Pointer& pointer) {
    return __builtin_expect(hcpp_hub.parts || hcpp_hub.named_of[hcpp_pointer], 0) && pointer;
}

// The Itanium ABI keeps it just before the array, where AddressSanitizer lets only `delete` look.
__attribute__((no_sanitize("address"), noinline)) inline hcpp_size element_count(const void* array) {
    return static_cast<const hcpp_size*>(array)[-1];
}

template <bool array, class T> void* releasing(T* object, const void* pointer) {
    using Object = Bare<T>;
    const void* block = const_cast<const Object*>(object);
    hcpp_size size = size_of<Object> ? size_of<Object> : 1;
    hcpp_release kind = hcpp_object;
    if constexpr (size_of<Object> == 0 || __is_same(Object, void)) {
        kind = hcpp_unknown_block;
    } else if constexpr (array && !__has_trivial_destructor(Object)) {
        size *= element_count(block);
    } else if constexpr (array) {
        if (!has_own_array_new<Object>) kind = hcpp_new_block;
    } else if constexpr (__is_polymorphic(Object)) {
        block = dynamic_cast<const void*>(const_cast<const Object*>(object));
        size += reinterpret_cast<Address>(object) - reinterpret_cast<Address>(block);
        kind = hcpp_base;
    }
    return hcpp_hub.hooks->releasing(block, size, kind, pointer);
}

// `delete p` becomes `release<false>(p, [](auto&& p) { delete p; })`, which keeps its access rights.
template <bool array, class T, class Delete> HCPP_INLINE constexpr void release(T&& pointer, Delete destroy) {
    void* ticket = nullptr;
    if constexpr (is_pointer<Bare<T>>) {
        if (!__builtin_is_constant_evaluated() && rt::may_be_released(pointer))
            ticket = rt::releasing<array>(pointer, rt::address_of(pointer));
    }
    destroy(pointer);
    if (ticket) hcpp_hub.hooks->released(ticket);
}

// The argument of `free`.
template <class T> HCPP_INLINE T&& freeing(T&& pointer) {
    if constexpr (is_pointer<Bare<T>>) {
        if (rt::may_be_released(pointer)) {
            const void* block = reinterpret_cast<const void*>(reinterpret_cast<Address>(pointer));
            if (void* ticket = hcpp_hub.hooks->releasing(block, 1, hcpp_malloc_block, rt::address_of(pointer)))
                hcpp_hub.hooks->released(ticket);
        }
    }
    return static_cast<T&&>(pointer);
}

} // namespace hcpp::rt

// g++ takes no qualified name in a `cleanup` attribute.
HCPP_INLINE constexpr void hcpp_leave(void* const* scope) {
    if (__builtin_expect(*scope != nullptr, 0)) hcpp_hub.hooks->leave(*scope);
}
