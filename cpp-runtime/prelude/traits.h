// The few type traits that the prelude needs, since it cannot include <type_traits>.
#pragma once

#include "abi.h"

namespace hcpp::rt {

using Address = unsigned long;

template <class T> T&& declared() noexcept;

template <class T> struct Unreferenced {
    using Type = T;
};
template <class T> struct Unreferenced<T&> {
    using Type = T;
};
template <class T> struct Unreferenced<T&&> {
    using Type = T;
};
template <class T> using Referent = typename Unreferenced<T>::Type;

template <class T> struct Unqualified {
    using Type = T;
};
template <class T> struct Unqualified<const T> {
    using Type = T;
};
template <class T> struct Unqualified<volatile T> {
    using Type = T;
};
template <class T> struct Unqualified<const volatile T> {
    using Type = T;
};
template <class T> struct Unqualified<T* __restrict> {
    using Type = T*;
};
template <class T> struct Unqualified<T* const __restrict> {
    using Type = T*;
};
template <class T> using Bare = typename Unqualified<Referent<T>>::Type;

template <bool first> struct Choice {
    template <class A, class B> using Type = A;
};
template <> struct Choice<false> {
    template <class A, class B> using Type = B;
};
template <bool first, class A, class B> using Either = typename Choice<first>::template Type<A, B>;

template <class...> using Valid = void;

template <class T> inline constexpr bool is_lvalue = false;
template <class T> inline constexpr bool is_lvalue<T&> = true;
template <class T> inline constexpr bool is_pointer = false;
template <class T> inline constexpr bool is_pointer<T*> = true;
template <class T> inline constexpr bool is_member_pointer = false;
template <class T, class C> inline constexpr bool is_member_pointer<T C::*> = true;
template <class T> inline constexpr bool is_array = false;
template <class T> inline constexpr bool is_array<T[]> = true;
template <class T, hcpp_size n> inline constexpr bool is_array<T[n]> = true;
template <class T> inline constexpr bool is_class = __is_class(T) || __is_union(T);
template <class T> inline constexpr bool is_scalar = !is_class<T> && !is_array<T>;
template <class T> inline constexpr bool is_volatile = __is_same(T, volatile T);
// Functions ignore qualifiers.
template <class T> inline constexpr bool is_function = __is_same(const T, Bare<T>);
template <class T> inline constexpr bool is_writable = !__is_same(T, const T) && !is_volatile<T>;
template <class T>
inline constexpr bool is_floating = __is_same(T, float) || __is_same(T, double) || __is_same(T, long double);

// Zero for an incomplete type.
template <class T, class = void> inline constexpr hcpp_size size_of = 0;
template <class T> inline constexpr hcpp_size size_of<T, Valid<char[sizeof(T)]>> = sizeof(T);
template <> inline constexpr hcpp_size size_of<void> = 1;

template <class T> constexpr bool name_is_standard() {
    const char* name = __PRETTY_FUNCTION__;
    while (*name != '=') ++name;
    return name[2] == '_' ? name[3] == '_' && name[4] == 'g' && name[5] == 'n' && name[6] == 'u'
                          : name[2] == 's' && name[3] == 't' && name[4] == 'd' && name[5] == ':';
}

template <class T> inline constexpr bool is_standard = name_is_standard<T>();

// The library's own containers and iterators are safe to walk unasked. The user's may not be.
template <class T, class = void> inline constexpr bool is_standard_container = false;
template <class T>
inline constexpr bool is_standard_container<T, Valid<typename T::allocator_type, typename T::const_iterator>> =
    name_is_standard<T>();
template <class T, class = void> inline constexpr bool is_standard_iterator = false;
template <class T>
inline constexpr bool is_standard_iterator<T, Valid<typename T::iterator_category>> = name_is_standard<T>();

template <class T, class = void> inline constexpr bool is_contiguous = false;
template <class T>
inline constexpr bool is_contiguous<T, Valid<decltype(declared<const T&>().data() + declared<const T&>().size())>> =
    is_pointer<decltype(declared<const T&>().data())>;
template <class T, class = void> inline constexpr bool has_base = false;
template <class T> inline constexpr bool has_base<T, Valid<decltype(declared<const T&>().base())>> = true;
// libstdc++'s reference or iterator to an element of a `vector<bool>`.
template <class T, class = void> inline constexpr bool is_bit = false;
template <class T> inline constexpr bool is_bit<T, Valid<decltype(*declared<T&>()._M_p >> 1)>> = true;
template <class T, class = void> inline constexpr bool is_map = false;
template <class T> inline constexpr bool is_map<T, Valid<typename T::mapped_type>> = true;
template <class T, class = void> inline constexpr bool is_atomic = false;
template <class T> inline constexpr bool is_atomic<T, Valid<decltype(T::is_always_lock_free)>> = true;

template <class T> constexpr hcpp_alias_class alias_class() {
    if constexpr (!is_scalar<T> || size_of<T> > 8)
        return hcpp_other;
    else if constexpr (is_pointer<Bare<T>>)
        return hcpp_pointer;
    else if constexpr (is_floating<T>)
        return sizeof(T) == 4 ? hcpp_float32 : hcpp_float64;
    else
        return static_cast<hcpp_alias_class>(__builtin_ctzl(sizeof(T)));
}

// No named cast drops both `volatile` and `__restrict`.
template <class T> HCPP_INLINE const void* address_of(T& object) noexcept {
    return (const void*)__builtin_addressof(object);
}

} // namespace hcpp::rt
