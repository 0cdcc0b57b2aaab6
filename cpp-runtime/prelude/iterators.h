// A standard algorithm may write anywhere through an iterator of the user's, so all watched storage is compared after
// it. To spare that, the algorithm is given an adaptor, which tests each element that the iterator yields.
#pragma once

#include "guards.h"

namespace hcpp::rt {

// `Traits` is the iterator's `std::iterator_traits`. Each operator calls the iterator's own, and only if it is used.
template <class Iterator, class Traits> struct Testing : Traits {
    Iterator at;
    CallGuard<false>* guard;
    unsigned call;

    // Its operators may not be const.
    HCPP_ENTRY constexpr Iterator& own() const { return const_cast<Iterator&>(at); }
    HCPP_ENTRY constexpr Testing with(Iterator other) const { return {{}, other, guard, call}; }

    HCPP_ENTRY constexpr auto& operator*() const {
        auto& element = *own();
        if (!__builtin_is_constant_evaluated() && rt::may_be_watched(__builtin_addressof(element)) && !guard->ticket)
            guard->ticket = open_anywhere(call);
        return element;
    }
    template <class Distance> constexpr auto& operator[](Distance distance) const { return *(*this + distance); }

    constexpr Testing& operator++() { return static_cast<void>(++at), *this; }
    constexpr Testing& operator--() { return static_cast<void>(--at), *this; }
    constexpr Testing operator++(int) { return with(at++); }
    constexpr Testing operator--(int) { return with(at--); }
    template <class Distance> constexpr Testing& operator+=(Distance by) { return static_cast<void>(at += by), *this; }
    template <class Distance> constexpr Testing& operator-=(Distance by) { return static_cast<void>(at -= by), *this; }
    template <class Distance> constexpr Testing operator+(Distance by) const { return with(own() + by); }
    template <class Distance> constexpr Testing operator-(Distance by) const { return with(own() - by); }
    template <class Distance> friend constexpr Testing operator+(Distance by, Testing it) { return it + by; }

    constexpr auto operator-(const Testing& other) const { return own() - other.own(); }
    constexpr bool operator==(const Testing& other) const { return static_cast<bool>(own() == other.own()); }
    constexpr bool operator!=(const Testing& other) const { return static_cast<bool>(own() != other.own()); }
    constexpr bool operator<(const Testing& other) const { return static_cast<bool>(own() < other.own()); }
    constexpr bool operator>(const Testing& other) const { return static_cast<bool>(own() > other.own()); }
    constexpr bool operator<=(const Testing& other) const { return static_cast<bool>(own() <= other.own()); }
    constexpr bool operator>=(const Testing& other) const { return static_cast<bool>(own() >= other.own()); }
};

// The library may go round the operators of a contiguous iterator.
template <class Traits, class = void> inline constexpr bool may_be_contiguous = has_concept<Traits>;
template <class Traits>
inline constexpr bool may_be_contiguous<Traits, Valid<typename Traits::iterator_category>> =
    has_concept<Traits> || !is_standard<typename Traits::iterator_category> ||
    is_standard_one<typename Traits::iterator_category>("contiguous_iterator_tag ");

template <class T, class = void> inline constexpr bool steps_to_proxy = false;
template <class T>
inline constexpr bool steps_to_proxy<T, Valid<decltype(declared<T&>()++)>> =
    !__is_same(Bare<decltype(declared<T&>()++)>, T);

// An assignment to such an element writes its own bytes, and no others.
template <class T, class = void> inline constexpr bool yields_plain_elements = false;
template <class T>
inline constexpr bool yields_plain_elements<T, Valid<char[sizeof(*declared<T&>())]>> =
    is_lvalue<decltype(*declared<T&>())> && __is_trivially_copyable(Referent<decltype(*declared<T&>())>) &&
    is_trackable<Referent<decltype(*declared<T&>())>>();

template <class Iterator, class Traits> constexpr bool can_be_tested() {
    if constexpr (!__is_trivially_constructible(Iterator, const Iterator&) ||
                  !__is_trivially_constructible(Iterator, Iterator) || !__is_trivially_copyable(Iterator) ||
                  __is_final(Traits) || !yields_plain_elements<Iterator>)
        return false;
    else
        return !__is_same(decltype(*declared<Iterator&>()), Iterator&) && !steps_to_proxy<Iterator> &&
               !may_be_contiguous<Traits>;
}

template <class Iterator, class Traits> struct Tester {
    CallGuard<false>* guard;
    unsigned call;

    HCPP_ENTRY constexpr Testing<Iterator, Traits> operator,(Iterator iterator) && noexcept {
        return {{}, iterator, guard, call};
    }
};

template <class Iterator, class Traits> struct TestingProbe {
    HCPP_ENTRY constexpr Tester<Iterator, Traits>
    operator()(unsigned call, CallGuard<false>* guard = __builtin_is_constant_evaluated()
                                                            ? nullptr
                                                            : CallGuard<false>().self()) const noexcept {
        return {guard, call};
    }
};

// `(testing<std::iterator_traits, decltype((e))>()(call), e)` is `e` in an adaptor, or else `e` with a guard.
template <template <class...> class Traits, class T> HCPP_ENTRY constexpr auto testing() noexcept {
    if constexpr (can_be_tested<Bare<T>, Traits<Bare<T>>>())
        return TestingProbe<Bare<T>, Traits<Bare<T>>>();
    else
        return rt::probed<first, T>();
}

// `(Untested(), result)` takes the adaptor off an algorithm's result, and leaves any other as it is.
struct Untested {
    template <class Iterator, class Traits>
    HCPP_ENTRY constexpr Iterator operator,(Testing<Iterator, Traits>&& result) && noexcept {
        return static_cast<Iterator&&>(result.at);
    }
};

} // namespace hcpp::rt
