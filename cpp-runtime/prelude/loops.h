// Tests made once before a loop. Each is true only if the loop's stores of type `Stored` cannot
// reach watched storage. The loop calls nothing that could start a watch, so the answer holds.
#pragma once

#include "stores.h"

namespace hcpp::rt {

// No test can be made in constant evaluation.
HCPP_INLINE constexpr bool at_run_time() noexcept { return !__builtin_is_constant_evaluated(); }

HCPP_INLINE constexpr bool is_unheld(const void* scope) noexcept { return !scope; }

// No array element or member of this type is watched. A byte store may alias any type.
template <hcpp_alias_class stored> HCPP_INLINE bool quiet_parts() noexcept {
    return stored == hcpp_bytes || stored == hcpp_other ? hcpp_hub.parts == 0 : hcpp_hub.parts_of[stored] == 0;
}

// Nothing of this type is watched.
template <hcpp_alias_class stored> HCPP_INLINE bool quiet_everywhere() noexcept {
    unsigned named = hcpp_hub.named_of[stored];
    if (stored == hcpp_bytes || stored == hcpp_other)
        for (const unsigned count : hcpp_hub.named_of) named |= count;
    return named == 0 && quiet_parts<stored>();
}

__attribute__((noinline)) inline bool quiet_bytes(Address begin, hcpp_size size) {
    const auto* const address = reinterpret_cast<const void*>(begin);
    return !hits_filter(address, size) || !hcpp_hub.hooks->watched(address, size);
}

// For a whole function, where a call to make sure would cost more than the barriers do.
template <class T> HCPP_INLINE bool is_unwatched(const T& object) noexcept {
    return !rt::may_be_watched(__builtin_addressof(object));
}

// The stores stay inside this object.
template <class T> HCPP_INLINE bool quiet_object(const T& object) {
    return !rt::may_be_watched(__builtin_addressof(object)) ||
           quiet_bytes(reinterpret_cast<Address>(revealed(concealed(rt::address_of(object)))), sizeof(T));
}

// The stores are to members or elements of this object. A virtual base may lie outside its extent.
template <hcpp_alias_class stored, class T> HCPP_INLINE bool quiet_parts_of(const T& object) {
    if (quiet_parts<stored>()) return true;
    if constexpr (size_of<T> == 0)
        return false;
    else
        return (__is_standard_layout(T) || __is_trivially_copyable(T)) && rt::quiet_object(object);
}

// The stores stay inside this container's elements.
template <hcpp_alias_class stored, class Container> HCPP_INLINE bool quiet_elements(const Container& container) {
    if (quiet_parts<stored>()) return true;
    if constexpr (is_contiguous<Container>)
        return quiet_bytes(reinterpret_cast<Address>(container.data()), container.size() * sizeof(*container.data()));
    return false;
}

// The stores stay inside whatever array `position` is in. If that is a lone variable, it is
// at `position` or just before it.
template <hcpp_alias_class stored, class T> HCPP_INLINE bool quiet_array(const T& position) {
    if constexpr (is_pointer<Bare<T>>) {
        const auto at = reinterpret_cast<Address>(position);
        return quiet_parts<stored>() && (!any_of<2>(slots_at(at - 1)) || quiet_bytes(at - 1, 2));
    } else if constexpr (lead<T> == Lead::wrapped) {
        return rt::quiet_array<stored>(position.base());
    } else {
        return quiet_everywhere<stored>();
    }
}

// The stores stay inside the elements of `table[row]`.
template <hcpp_alias_class stored, class Table, class Index> HCPP_INLINE bool quiet_row(const Table& table, Index row) {
    const auto index = static_cast<hcpp_size>(row);
    return index < table.size() && rt::quiet_elements<stored>(table[index]);
}

// Of a pointer, a `unique_ptr` or a `span`.
template <class T> HCPP_INLINE auto first_element(const T& pointer) noexcept {
    if constexpr (!is_class<T>)
        return pointer;
    else if constexpr (is_contiguous<T>)
        return pointer.data();
    else
        return pointer.get();
}

template <hcpp_alias_class stored, class T> HCPP_INLINE bool quiet_elements_at(T pointer, long first, long count) {
    if constexpr (is_pointer<T>) {
        constexpr auto most = static_cast<long>((~0UL >> 16) / sizeof *pointer);
        return rt::quiet_array<stored>(pointer) ||
               (count > 0 && count < most &&
                quiet_bytes(reinterpret_cast<Address>(pointer) + static_cast<Address>(first) * sizeof *pointer,
                            static_cast<Address>(count) * sizeof *pointer));
    } else {
        return quiet_everywhere<stored>();
    }
}

// The stores are to `pointer[from + shift]` and on, up to `pointer[to + shift]`.
template <hcpp_alias_class stored, class T, class From, class To>
HCPP_INLINE bool quiet_stretch(const T& pointer, From from, To to, hcpp_size shift = 0) {
    const auto start = static_cast<Address>(from), count = static_cast<Address>(to) - start;
    const auto first = static_cast<long>(start + shift);
    // A sum of narrower types may wrap.
    const bool is_exact =
        static_cast<long>(start) >= 0 && first >= 0 && (shift == 0 || (start + shift + count) >> 31 == 0);
    return rt::quiet_elements_at<stored>(rt::first_element(pointer), first, is_exact ? static_cast<long>(count) : 0);
}

// The index is a character, signed or not.
template <hcpp_alias_class stored, class T> HCPP_INLINE bool quiet_by_byte(const T& pointer) {
    return rt::quiet_elements_at<stored>(rt::first_element(pointer), -128, 384);
}

template <class T> HCPP_INLINE bool quiet_between(T* from, T* to) {
    const auto begin = reinterpret_cast<Address>(from), end = reinterpret_cast<Address>(to);
    return begin <= end && quiet_bytes(begin, end - begin);
}

// ---- In a template, a loop is closed only if its types turn out to have no operators of the user's. ----

template <class T>
inline constexpr bool is_number =
    is_scalar<Bare<T>> && __is_same(T, Referent<T>) && !is_pointer<Bare<T>> && !__is_enum(T) && !is_function<T>;

template <class T, class = void> inline constexpr bool is_number_sequence = false;
template <class T> inline constexpr bool is_number_sequence<T*> = is_number<T>;
template <class T, hcpp_size n> inline constexpr bool is_number_sequence<T[n]> = is_number<T>;
template <class T>
inline constexpr bool is_number_sequence<
    T, Valid<typename T::value_type, typename T::const_iterator, decltype(declared<T&>().swap(declared<T&>()))>> =
    is_standard<T> && is_contiguous<T> && is_number<typename T::value_type>;

template <class T> inline constexpr bool is_plain = is_number<Bare<T>> || is_number_sequence<Bare<T>>;
template <class T> inline constexpr bool is_number_or_pointer = is_number<T> || is_pointer<T>;

template <class T> HCPP_INLINE bool quiet_subscripted(const T& base) {
    if constexpr (!is_number_sequence<T>) {
        return false;
    } else {
        constexpr hcpp_alias_class stored = alias_class<Bare<decltype(base[0])>>();
        if constexpr (is_array<T>)
            return rt::quiet_parts_of<stored>(base);
        else if constexpr (is_pointer<Bare<T>>)
            return rt::quiet_array<stored>(base);
        else
            return rt::quiet_elements<stored>(base);
    }
}

} // namespace hcpp::rt
