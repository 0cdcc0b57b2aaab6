// Barriers on the life of an object: its member functions, and its release.
#pragma once

#include "stores.h"

namespace hcpp::rt {

// `traits` is the class's wrapping, and above that the scope's flags.
HCPP_RARE void* enter_watched(Concealed object, hcpp_size size, unsigned traits) {
    if (!hcpp_hub.regions) return nullptr;
    return hcpp_hub.hooks->enter(revealed(object), size, traits & 0xff, traits >> 8, __builtin_frame_address(0));
}

// Whatever is watched whole and waits for a member function has one of the object's first bytes, unless it is a base.
template <hcpp_size size> HCPP_INLINE bool may_be_held(const volatile void* object) noexcept {
    constexpr hcpp_size count = (size + 2 * slot_size - 2) / slot_size;
    if (is_private(object)) return false;
    if constexpr (count <= most_inline_slots)
        return (any_of<count>(slots_at(reinterpret_cast<Address>(object))) & in_each_slot<hcpp_region_count, count>) !=
               0;
    else
        return hcpp_hub.regions && rt::hits_large<size>(object);
}

template <hcpp_size size, hcpp_size width>
HCPP_INLINE bool may_be_held(const volatile void* object, Anchor<width> whole) noexcept {
    // The back end shares this test with the function's stores.
    if constexpr (width != 0)
        return rt::hits<void>(object, whole);
    else
        return rt::may_be_held<size>(object);
}

HCPP_RARE void leave_watched(void* scope) {
    if (hcpp_hub.hooks) hcpp_hub.hooks->leave(scope);
}

// A member function starts with `cleanup(hcpp_leave) void* const scope = enter<...>(this)`.
// A destructor would do the same, but C++17 allows none in a constexpr function.
template <unsigned wrapping, unsigned flags, class T, class... Whole>
HCPP_ENTRY constexpr void* enter(const volatile T* object, Whole... whole) {
    if (__is_empty(T) || __builtin_is_constant_evaluated()) return nullptr;
    // Behind a pointer to a virtual table, a base with a large alignment starts further in.
    constexpr unsigned all = flags | (__is_polymorphic(T) ? hcpp_virtual : 0) |
                             (__is_polymorphic(T) && alignof(T) > slot_size ? hcpp_scattered : 0);
    // A const function has only to show how large the object behind a pointer to its base is.
    if ((flags & hcpp_const) && __builtin_expect(!hcpp_hub.polymorphic_regions, 1)) return nullptr;
    if (!rt::may_be_held<bytes_to_last_base(sizeof(T), all)>(object, whole...)) return nullptr;
    void* const scope = enter_watched(concealed(object), sizeof(T), wrapping | all << 8);
    return (flags & hcpp_read_only) ? nullptr : scope;
}

HCPP_ENTRY constexpr void reached(void* scope) noexcept {
    if (__builtin_expect(scope != nullptr, 0)) *static_cast<hcpp_reach*>(scope) = hcpp_reach{true};
}

template <class T> HCPP_PER_MODULE inline bool is_size_told = false;
enum : int { acquire_order = 2, release_order = 3 };

// `delete` through a base knows the size of an object only from here.
template <class T> HCPP_ENTRY constexpr T* allocated(T* object) noexcept {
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

// Only the runtime can ask `malloc` for the size of a block.
__attribute__((noinline)) inline void* open_release(const void* block, hcpp_size size, hcpp_release kind,
                                                    Concealed variable) {
    const void* const pointer = revealed(variable);
    const bool is_sized = kind == hcpp_object || kind == hcpp_base;
    const hcpp_size most = kind == hcpp_base ? size + hcpp_hub.largest_derived : size;
    if (is_sized && *slots_at(reinterpret_cast<Address>(pointer)) == hcpp_slot{} && !hits_filter(block, most))
        return nullptr;
    return hcpp_hub.hooks->releasing(block, size, kind, pointer);
}

template <bool array, class T> void* releasing(T* object, Concealed pointer) {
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
    return rt::open_release(block, size, kind, pointer);
}

HCPP_RARE void close_release(void* ticket) {
    if (hcpp_hub.hooks) hcpp_hub.hooks->released(ticket);
}

// `delete p` becomes `release<false>(p, [](auto&& p) { delete p; })`, which keeps its access rights.
template <bool array, class T, class Delete> HCPP_ENTRY constexpr void release(T&& pointer, Delete destroy) {
    void* ticket = nullptr;
    if constexpr (is_pointer<Bare<T>>) {
        if (!__builtin_is_constant_evaluated() && rt::may_be_released(pointer))
            ticket = rt::releasing<array>(pointer, concealed(rt::address_of(pointer)));
    }
    destroy(pointer);
    if (ticket) close_release(ticket);
}

// While a `shared_ptr` destroys an object that lies in its own block.
class Disposal {
public:
    template <class T> explicit Disposal(T* object) noexcept {
        if (rt::may_be_released(object))
            ticket = rt::open_release(rt::address_of(*object), sizeof(T), hcpp_object, concealed(&object));
    }
    Disposal(const Disposal&) = delete;
    Disposal& operator=(const Disposal&) = delete;
    ~Disposal() {
        if (ticket) close_release(ticket);
    }

private:
    void* ticket = nullptr;
};

// The argument of `free`.
template <class T> HCPP_ENTRY T&& freeing(T&& pointer) {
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
HCPP_ENTRY constexpr void hcpp_leave(void* const* scope) {
    if (*scope) hcpp::rt::leave_watched(*scope);
}
