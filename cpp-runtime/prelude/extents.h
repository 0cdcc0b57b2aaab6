// Rules out, before a call that hcpp does not know, all that it is taken to write through its pointers. The guards on
// those then open no ticket.
#pragma once

#include "filter.h"
#include "library.h"

namespace hcpp::rt {

// The `call` of a function that hcpp compiled, in another file. Its own barriers see its writes.
inline constexpr unsigned tracked_call = ~0U;

// In a `call`: the callee is declared in tracked code, and so mostly has barriers. Its guards make no inline test.
inline constexpr unsigned rare_call = 1U << 27;

HCPP_INLINE unsigned unless_tracked(const char* definition, unsigned call) noexcept {
    return __builtin_expect(definition != nullptr, 1) ? tracked_call : call | rare_call;
}

// For a call of an object of type `Callee`, in a file whose lambdas outside the standard library all have barriers.
template <class Callee> HCPP_INLINE constexpr unsigned unless_closure(unsigned call) noexcept {
    if constexpr (__is_class(Bare<Callee>))
        return rt::is_closure<Bare<Callee>>() ? tracked_call : call;
    else
        return call;
}

// In a `call`: nothing is watched where its plain positions lead.
inline constexpr unsigned quiet_call = 1U << 30;
// It is handed one position, and no number.
inline constexpr unsigned lone_call = 1U << 29;

template <class T> inline constexpr bool is_wrapped_pointer = is_standard_one<T>("__normal_iterator __wrap_iter ");
template <class T> inline constexpr bool is_plain_position = is_pointer<T> || is_array<T> || is_wrapped_pointer<T>;

template <class T> struct Pointee;
template <class T> struct Pointee<T*> {
    using Type = T;
};

template <class T, class = void> inline constexpr bool is_countable = false;
template <class T>
inline constexpr bool is_countable<T, Valid<decltype(static_cast<long long>(declared<T>()))>> = !is_floating<T>;

// One argument: a position, a number, or neither.
struct Operand {
    Address value = 0;
    hcpp_size element = 0;
    bool is_written = false, is_number = false, is_adaptor = false;
};

template <class T> HCPP_INLINE constexpr Operand operand(const T& value) noexcept {
    if (__builtin_is_constant_evaluated()) return {};
    if constexpr (is_array<T>) {
        return {reinterpret_cast<Address>(+value), sizeof value[0], true};
    } else if constexpr (is_pointer<Bare<T>>) {
        using Element = typename Pointee<Bare<T>>::Type;
        if constexpr (is_function<Element>)
            return {};
        else if constexpr (__is_same(Bare<Element>, void))
            return {reinterpret_cast<Address>(value), 1, is_writable<Element>};
        else
            return {reinterpret_cast<Address>(value),
                    sizeof(Either<decltype(rt::completeness<Bare<Element>>(0))::value, Element, char>),
                    is_writable<Element>};
    } else if constexpr (is_wrapped_pointer<T>) {
        return rt::operand(value.base());
    } else if constexpr (is_class<T>) {
        return {0, 0, false, false, is_standard_one<T>("move_iterator reverse_iterator _Safe_iterator _Bit_iterator ")};
    } else if constexpr (is_countable<T>) {
        return {static_cast<long long>(value) > 0 ? static_cast<Address>(value) : 0, 0, false, true};
    } else {
        return {};
    }
}

// A constant may have no definition to bind a reference to.
template <class T> HCPP_INLINE constexpr Operand copied_operand(T value) noexcept { return rt::operand(value); }

// As far as `reach_of_pointer` guesses.
template <class... All> HCPP_INLINE bool is_quiet_from(Operand position, All... all) noexcept {
    if (!position.is_written) return !position.is_adaptor;
    hcpp_size size = position.element > hcpp_guessed_bytes ? position.element : hcpp_guessed_bytes;
    bool fits = true;
    const auto widen = [&](Operand other) __attribute__((always_inline)) {
        hcpp_size reach = other.value - position.value;
        if (other.is_number)
            fits &= !__builtin_mul_overflow(other.value, position.element, &reach);
        else if (other.element != position.element || reach >= hcpp_widest_pair)
            return;
        if (reach > size) size = reach;
    };
    (widen(all), ...);
    return fits && !hits_filter(reinterpret_cast<const void*>(position.value), size);
}

// Without operands, the call has one position, which only its guard knows.
template <class... All> HCPP_INLINE constexpr unsigned unless_quiet(unsigned call, All... all) noexcept {
    if (__builtin_is_constant_evaluated() || call == tracked_call) return call;
    if constexpr (sizeof...(all) == 0)
        return call | lone_call;
    else
        return (rt::is_quiet_from(all, all...) && ...) ? call | quiet_call : call;
}

} // namespace hcpp::rt
