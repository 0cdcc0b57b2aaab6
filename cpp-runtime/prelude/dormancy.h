// Tests for whether an l-value has storage. Each yields a pointer, which is null if it has none.
#pragma once

#include "parts.h"

namespace hcpp::rt {

template <class T, class = void> inline constexpr bool is_testable = false;
template <class T> inline constexpr bool is_testable<T, Valid<decltype(static_cast<bool>(declared<T&>()))>> = true;
template <class T, class = void> inline constexpr bool is_smart_pointer = false;
template <class T> inline constexpr bool is_smart_pointer<T, Valid<typename T::element_type>> = is_testable<T>;

// A class says that it is a sequence by its `value_type`. Any other may take what it likes for an index.
template <class T> inline constexpr bool has_bound = has_value_type<T> && is_sized<T>;

template <class T, class = void> inline constexpr bool is_keyed = is_map<T>;
template <class T> inline constexpr bool is_keyed<T, Valid<typename T::key_type>> = true;

template <class T, class Key, class = void> inline constexpr bool has_contains = false;
template <class T, class Key>
inline constexpr bool has_contains<T, Key, Valid<decltype(!declared<const T&>().contains(declared<Key&>()))>> = true;
template <class T, class Key, class = void> inline constexpr bool has_count = false;
template <class T, class Key>
inline constexpr bool has_count<T, Key, Valid<decltype(declared<const T&>().count(declared<Key&>()) != 0)>> = true;
template <class T, class Key, class = void> inline constexpr bool has_find = false;
template <class T, class Key>
inline constexpr bool has_find<T, Key, Valid<decltype(declared<T&>().find(declared<Key&>()) != declared<T&>().end())>> =
    true;

template <class T> constexpr bool is_integer() {
    if constexpr (is_scalar<T> && !is_pointer<T>)
        return __is_enum(T) || __is_constructible(hcpp_size, T);
    else
        return false;
}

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
template <class T> HCPP_INLINE T value_of(T constant) { return constant; }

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
        else if constexpr (!is_class<Type>)
            return true;
        else if constexpr (has_bound<Type> && !is_keyed<Type> && (is_integer<Bare<Index>>() || is_standard<Type>))
            return below(base.size());
        else
            return has_key(base);
    }

    // Asking a container for a key that it lacks may insert that.
    template <class Container> HCPP_INLINE bool has_key(Container& container) {
        using Type = Bare<Container>;
        const Type& constant = container;
        if constexpr (has_contains<Type, Index>)
            return constant.contains(index);
        else if constexpr (has_count<Type, Index>)
            return constant.count(index) != 0;
        else if constexpr (has_find<const Type, Index>)
            return constant.find(index) != constant.end();
        else if constexpr (has_find<Container, Index>)
            return container.find(index) != container.end();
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
