// Describes a type that keeps storage outside itself, so that the runtime can follow a change to one element.
#pragma once

#include "parts.h"

namespace hcpp::rt {

template <class T, class = void> inline constexpr bool has_ends = false;
template <class T> inline constexpr bool has_ends<T, Valid<decltype(declared<const T&>().back())>> = true;

// A search for a key runs none of the user's code.
template <class T, class = void> inline constexpr bool has_standard_hash = false;
template <class T>
inline constexpr bool has_standard_hash<T, Valid<typename T::hasher>> =
    is_standard<typename T::hasher> && is_standard<typename T::key_equal>;
template <class T, class = void> inline constexpr bool has_standard_order = has_standard_hash<T>;
template <class T>
inline constexpr bool has_standard_order<T, Valid<typename T::key_compare>> = is_standard<typename T::key_compare>;

template <class Element> void walk_element(const void* element, const void*, hcpp_sink* sink) {
    Parts(element, sizeof(Element), sink).field(*static_cast<const Element*>(element));
}

template <class T> hcpp_outline outline(const void* object) {
    const T& container = *static_cast<const T*>(object);
    if constexpr (is_contiguous<T>)
        return {container.size(), container.data(), nullptr};
    else if constexpr (has_ends<T>)
        if (!container.empty())
            return {container.size(), rt::address_of(container.front()), rt::address_of(container.back())};
    return {container.size(), nullptr, nullptr};
}

template <class T> const void* element_by(const void* object, const void* clue, hcpp_clue kind) {
    const T& container = *static_cast<const T*>(object);
    auto position = kind == hcpp_position ? *static_cast<const typename T::const_iterator*>(clue) : container.end();
    if constexpr (is_map<T>) {
        if (kind == hcpp_mapped && !container.empty()) {
            const auto& any = *container.begin();
            const auto bytes = [](const auto& it) { return static_cast<const char*>(rt::address_of(it)); };
            return static_cast<const char*>(clue) - (bytes(any.second) - bytes(any));
        }
    }
    if constexpr (has_standard_order<T>)
        if constexpr (is_scalar<typename T::key_type> || is_string<typename T::key_type>)
            if (kind == hcpp_key) position = container.find(*static_cast<const typename T::key_type*>(clue));
    return position == container.end() ? nullptr : rt::address_of(*position);
}

template <class T> constexpr hcpp_holder describe_holder() {
    constexpr hcpp_layout layout = layout_of<T>();
    hcpp_holder holder{sizeof(T), walk_parts<T>, layout, 0, nullptr, nullptr, nullptr};
    if constexpr (layout == hcpp_contiguous || layout == hcpp_linked) {
        using Element = typename T::value_type;
        holder.element_size = sizeof(Element);
        holder.outline = outline<T>;
        if constexpr (may_have_parts<Element>()) holder.element_parts = walk_element<Element>;
        if constexpr (layout == hcpp_linked) holder.element = element_by<T>;
    }
    return holder;
}

template <class T> HCPP_PER_MODULE inline constexpr hcpp_holder holder = describe_holder<T>();
template <class T> const hcpp_holder* holder_of() { return &holder<T>; }

} // namespace hcpp::rt
