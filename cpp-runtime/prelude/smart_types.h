// Smart types: what the runtime must know about the storage of an l-value of type `T`.
// `shape` describes a scalar. Anything else is a region, and `type()` describes it.
#pragma once

#include "holders.h"
#include "tickets.h"

namespace hcpp::rt {

template <class T> constexpr unsigned char alias_classes_in() {
    // An array of bytes may be the storage of anything.
    if constexpr (is_array<T> && alignof(T) == 1)
        return 0xff;
    else if constexpr (is_array<T>)
        return alias_classes_in<Bare<decltype(declared<T&>()[0])>>();
    else if constexpr (is_scalar<T>)
        return 1U << alias_class<T>();
    else if constexpr (is_standard_container<T>)
        return alias_classes_in<typename T::value_type>();
    else
        return 0xff;
}

template <class String> const char* string_text(const void* object, hcpp_size* length) {
    *length = static_cast<const String*>(object)->size();
    return static_cast<const String*>(object)->data();
}

template <class T> constexpr hcpp_type describe() {
    hcpp_type type{size_of<T> ? size_of<T> : 1, nullptr, nullptr, hcpp_library, 0xff, nullptr};
    if constexpr (size_of<T> != 0) {
        type.alias_classes = alias_classes_in<T>();
        if constexpr (may_have_parts<T>() || is_view<T>()) type.holder = &holder<T>;
        if constexpr (is_users_class<T>) type.flags = 0;
        if constexpr (__is_polymorphic(T)) type.flags = hcpp_polymorphic;
        if constexpr (is_view<T>()) type.flags |= hcpp_view;
        if constexpr (is_string<T>)
            if constexpr (__is_same(typename T::value_type, char)) type.text = string_text<T>;
    }
    return type;
}

// A class, named whole: all its members, and the elements of those that are containers.
template <class T> struct SmartObject {
    static constexpr unsigned shape = hcpp_region;
    HCPP_PER_MODULE static constexpr hcpp_type description = describe<T>();
    static constexpr const hcpp_type* type() { return &description; }
};

template <class T> struct SmartArray : SmartObject<T> {};

template <class T> constexpr unsigned scalar_format() {
    if constexpr (is_pointer<T> || is_member_pointer<T> || __is_same(T, decltype(nullptr)))
        return hcpp_address;
    else if constexpr (__is_enum(T))
        return scalar_format<__underlying_type(T)>();
    else if constexpr (__is_same(T, bool))
        return hcpp_boolean;
    else if constexpr (is_floating<T>)
        return hcpp_floating;
    else if constexpr (__is_same(T, unsigned char) || __is_same(T, unsigned short) || __is_same(T, unsigned) ||
                       __is_same(T, unsigned long) || __is_same(T, unsigned long long))
        return hcpp_unsigned;
    else
        return hcpp_signed;
}

template <class T> struct SmartWord {
    static constexpr unsigned shape = static_cast<unsigned>(__builtin_ctzl(sizeof(T))) | scalar_format<T>();
    static constexpr const hcpp_type* type() { return nullptr; }
};

// A cell holds eight bytes. A wider scalar is watched as a region.
template <class T> struct SmartScalar : Either<(sizeof(T) <= 8), SmartWord<T>, SmartObject<T>> {};

// Data, `void`, function and member pointers.
template <class T> struct SmartPointer : SmartScalar<T> {};

template <class T> constexpr hcpp_walk elements_of() {
    if constexpr (is_standard_container<T>)
        return walk_elements<T>;
    else
        return nullptr;
}

// A library container or smart pointer that an l-value goes through. Its elements are not watched.
template <class T> struct SmartStructure {
    static constexpr unsigned shape = hcpp_region;
    HCPP_PER_MODULE static constexpr hcpp_type description{sizeof(T),
                                                           nullptr,
                                                           nullptr,
                                                           hcpp_library | hcpp_structure,
                                                           is_standard_container<T> && !is_string<T> ? 0 : 0xff,
                                                           elements_of<T>()};
    static constexpr const hcpp_type* type() { return &description; }
};

template <class T> struct Unwatchable {
    static_assert(size_of<T> == ~hcpp_size(), "a volatile or atomic object cannot be watched");
};

template <class T> constexpr auto choose_smart_type() {
    if constexpr (is_atomic<T>)
        return Unwatchable<T>();
    else if constexpr (is_array<T>)
        return SmartArray<T>();
    else if constexpr (is_class<T>)
        return SmartObject<T>();
    else
        return SmartScalar<T>();
}

// In a template, the instantiation chooses.
template <class T> struct Smart : decltype(choose_smart_type<T>()) {};

struct Unwatched {
    static constexpr unsigned shape = ~0U;
};

template <class T> constexpr auto choose_smart_base() {
    // An array's elements never move.
    if constexpr (is_array<T>)
        return Unwatched();
    else if constexpr (!is_class<T> || is_users_class<T>)
        return Smart<T>();
    else if constexpr (__is_aggregate(T) && is_contiguous<T>)
        return Unwatched();
    else
        return SmartStructure<T>();
}

// Likewise, for what an l-value goes through.
template <class T> struct SmartBase : decltype(choose_smart_base<T>()) {};

} // namespace hcpp::rt
