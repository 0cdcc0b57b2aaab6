// Tells the runtime which element a call adds to a list, map or set, or removes from it, which spares it a walk.
//
// `(clue<Container, is_argument>(call), e)` is `e`. Where that says nothing, the comma is the built-in one.
#pragma once

#include "library.h"

namespace hcpp::rt {

template <class T, class = void> inline constexpr bool has_keys = false;
template <class T> inline constexpr bool has_keys<T, Valid<typename T::key_type>> = true;
template <class T, class Position, class = void> inline constexpr bool starts_with_position = false;
template <class T, class Position>
inline constexpr bool starts_with_position<T, Position, Valid<typename T::first_type>> =
    __is_same(typename T::first_type, Position);

enum : unsigned { no_clue = ~0U };

template <class Container, bool is_argument, class T> constexpr unsigned clue_in() {
    using Value = Bare<T>;
    if constexpr (__is_same(Value, typename Container::iterator) ||
                  __is_same(Value, typename Container::const_iterator))
        return is_argument || !is_lvalue<T> ? unsigned{hcpp_position} : no_clue;
    else if constexpr (is_argument && has_keys<Container>)
        return __is_same(Value, typename Container::key_type) && !is_volatile<Referent<T>> ? unsigned{hcpp_key}
                                                                                           : no_clue;
    else if constexpr (is_lvalue<T> && is_map<Container>)
        return __is_same(T, typename Container::mapped_type&) ? unsigned{hcpp_mapped} : no_clue;
    else
        return !is_lvalue<T> && starts_with_position<Value, typename Container::iterator> ? unsigned{hcpp_position}
                                                                                          : no_clue;
}

template <class Container>
HCPP_RARE void tell_of_position(typename Container::const_iterator position, unsigned call) noexcept {
    hcpp_hub.hooks->located(&position, hcpp_position, call);
}

template <class Container, bool is_argument> struct ClueTo {
    unsigned call;

    template <class T, unsigned kind = clue_in<Container, is_argument, T>(),
              class = typename Condition<kind != no_clue>::Met>
    HCPP_ENTRY Either<is_argument, T&&, T> operator,(T&& value) && noexcept {
        if (__builtin_expect(__atomic_load_n(&hcpp_hub.locating, 0) != 0, 0)) {
            if constexpr (kind != hcpp_position)
                hcpp_hub.hooks->located(rt::address_of(value), static_cast<hcpp_clue>(kind), call);
            else if constexpr (starts_with_position<Bare<T>, typename Container::iterator>)
                rt::tell_of_position<Container>(value.first, call);
            else
                rt::tell_of_position<Container>(value, call);
        }
        return static_cast<T&&>(value);
    }
};

template <class T>
inline constexpr bool keeps_its_elements = is_standard_one<T>(
    "list map multimap set multiset unordered_map unordered_multimap unordered_set unordered_multiset ");

template <class Container, bool is_argument> HCPP_ENTRY constexpr auto clue(unsigned call) noexcept {
    if constexpr (keeps_its_elements<Bare<Container>>)
        return ClueTo<Bare<Container>, is_argument>{call};
    else
        static_cast<void>(call);
}

} // namespace hcpp::rt
