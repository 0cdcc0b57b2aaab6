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

template <bool> struct Condition {};
template <> struct Condition<true> {
    using Met = void;
};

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

template <class T, class = void> inline constexpr bool is_vector = false;
template <class T>
inline constexpr bool
    is_vector<T, Valid<typename Condition<is_scalar<T> && !is_pointer<Bare<T>> && is_writable<T>>::Met,
                       decltype(declared<T&>()[0])>> = true;

// Zero for an incomplete type.
template <class T, class = void> inline constexpr hcpp_size size_of = 0;
template <class T> inline constexpr hcpp_size size_of<T, Valid<char[sizeof(T)]>> = sizeof(T);
template <> inline constexpr hcpp_size size_of<void> = 1;

template <bool given> struct Known {
    static constexpr bool value = given;
};

// `sizeof` would instantiate a template, which may not take an incomplete argument.
template <class T, class = void> inline constexpr bool has_size = false;
template <class T> inline constexpr bool has_size<T, Valid<char[sizeof(T)]>> = true;
template <class T> struct Arguments {
    static constexpr bool are_complete = true, exist = false;
};
template <class T> constexpr bool is_complete_argument() {
    if constexpr (!is_class<T>)
        return true;
    else if constexpr (Arguments<T>::exist)
        return Arguments<T>::are_complete;
    else
        return has_size<T>;
}
template <template <class...> class List, class... Each> struct Arguments<List<Each...>> {
    static constexpr bool are_complete = (is_complete_argument<typename Unqualified<Each>::Type>() && ...),
                          exist = true;
};
template <template <class, auto> class List, class Each, auto count> struct Arguments<List<Each, count>> {
    static constexpr bool are_complete = is_complete_argument<typename Unqualified<Each>::Type>(), exist = true;
};

struct Incomplete;

// A function, unlike a variable, is asked anew at each use, so a later definition is seen.
template <class T> Known<sizeof(Either<Arguments<T>::are_complete, T, Incomplete>) != 0> completeness(int);
template <class T> Known<false> completeness(long);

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
