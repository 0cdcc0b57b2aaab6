// Tests for whether an l-value has storage. Each yields a pointer, which is null if it has none.
#pragma once

#include "parts.h"

namespace hcpp::rt {

template <class T, class = void> inline constexpr bool is_testable = false;
template <class T> inline constexpr bool is_testable<T, Valid<decltype(static_cast<bool>(declared<T&>()))>> = true;
template <class T, class = void> inline constexpr bool is_smart_pointer = false;
template <class T> inline constexpr bool is_smart_pointer<T, Valid<typename T::element_type>> = is_testable<T>;
template <class T, class = void> inline constexpr bool is_sized = false;
template <class T>
inline constexpr bool is_sized<T, Valid<typename T::value_type, decltype(declared<T&>().size() > 0)>> = true;

// The user's own classes have no known bound, unless they derive from a standard container.
template <class T, class = void> inline constexpr bool has_bound = !is_users_class<T> && is_sized<T>;
template <class T> inline constexpr bool has_bound<T, Valid<typename T::allocator_type>> = is_sized<T>;

// The operand of `*` or `->`, or a function pointer that is called.
template <class T> HCPP_INLINE Referent<T>* through(T&& pointer) {
    if constexpr (!is_array<Bare<T>> && !is_function<Referent<T>> && is_testable<Referent<T>>)
        if (!static_cast<bool>(pointer)) return nullptr;
    return __builtin_addressof(pointer);
}

// The object that `pointer->` leads to.
template <class T> HCPP_INLINE decltype(auto) pointee_of(T&& pointer) {
    if constexpr (is_class<Bare<T>>)
        return rt::pointee_of(pointer.operator->());
    else
        return *pointer;
}

// The object of `front()`, `back()`, `top()` or `value()`.
template <class T> HCPP_INLINE Referent<T>* filled(T&& container) {
    if constexpr (has_bound<Bare<T>>) {
        if (container.size() == 0) return nullptr;
    } else if constexpr (is_optional<Bare<T>>) {
        if (!container.has_value()) return nullptr;
    }
    return __builtin_addressof(container);
}

// An index that is a constant with no definition, and so no address.
template <class T> HCPP_INLINE T copied(T constant) { return constant; }

// `base[index]` is `(indexed(base, index).checked() ?: STOP)->element()`.
template <class Base, class Index> struct Indexed {
    Base&& base;
    Index&& index;

    HCPP_INLINE Indexed* checked() { return in_bounds() ? this : nullptr; }
    HCPP_INLINE decltype(auto) element() { return base[index]; }
    HCPP_INLINE decltype(auto) at() { return base.at(index); }

private:
    HCPP_INLINE bool in_bounds() {
        using Type = Bare<Base>;
        if constexpr (is_pointer<Type> || is_smart_pointer<Type>)
            return static_cast<bool>(base);
        else if constexpr (is_array<Type> && size_of<Type> != 0)
            return below(sizeof base / sizeof base[0]);
        else if constexpr (!has_bound<Type>)
            return true;
        else if constexpr (is_map<Type>)
            return base.count(index) != 0;
        else if constexpr (is_standard_container<Type> || is_contiguous<Type>)
            return below(base.size());
        else
            return true;
    }

    template <class Count> HCPP_INLINE bool below(Count bound) {
        if constexpr (__is_constructible(hcpp_size, Index) || __is_enum(Bare<Index>))
            return static_cast<hcpp_size>(index) < static_cast<hcpp_size>(bound);
        else
            return true;
    }
};

template <class T, class = void> struct KeyOf {
    using Type = hcpp_size;
};
template <class T> struct KeyOf<T, Valid<typename T::key_type>> {
    using Type = typename T::key_type;
};

// The default is for a key in braces.
template <class Base, class Index = typename KeyOf<Bare<Base>>::Type>
HCPP_INLINE Indexed<Base, Index> indexed(Base&& base, Index&& index) {
    return {static_cast<Base&&>(base), static_cast<Index&&>(index)};
}

} // namespace hcpp::rt
