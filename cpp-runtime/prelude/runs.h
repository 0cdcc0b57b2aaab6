// A *run* is the range that a known function writes: from a pointer, as far as its counts or a second pointer say.
//
// The guards of the call gather these operands in a local variable, in whatever order they are evaluated. The last one
// tests the whole run, and opens a ticket only if something in it is watched.
#pragma once

#include "tickets.h"

namespace hcpp::rt {

struct Run {
    const volatile void *position = nullptr, *other_end = nullptr;
    hcpp_size element = 0; // not zero once there is a position
    hcpp_size count = 1;
    unsigned arrived = 0;
};

struct RunCall {
    unsigned number;
    Run* run;
    unsigned operands;

    HCPP_ENTRY constexpr operator unsigned() const noexcept { return number; }
};

// A count that would be negative sets no limit, as in `snprintf(buffer, -1, ...)`.
__attribute__((noinline)) inline void* open_run(Concealed begin, hcpp_size size, unsigned effect,
                                                unsigned call) noexcept {
    const void* const address = revealed(begin);
    if (static_cast<long>(size) < 0 || reinterpret_cast<Address>(address) + size < size)
        return open_address(address, 1, pointed, call);
    return hits_filter(address, size) && hcpp_hub.hooks ? take(address, size, nullptr, effect, call) : nullptr;
}

// An operand never came, as when an algorithm throws. The runtime guesses how far it got.
HCPP_RARE void* open_unfinished_run(Concealed position, hcpp_size element) noexcept {
    return open_address(revealed(position), element, pointed, 0);
}

struct RunGuard {
    void* ticket = nullptr;
    Run* run = nullptr;

    HCPP_ENTRY RunGuard* self() noexcept { return this; }
    HCPP_ENTRY ~RunGuard() noexcept(false) {
        if (run && run->element && !is_private(run->position))
            ticket = open_unfinished_run(concealed(run->position), run->element);
        if (run) *run = {};
        if (ticket) close_ticket(ticket);
    }
};

// A guard that knows its run from the start lets the back end keep that in registers.
template <class Guard, class Call> HCPP_INLINE constexpr Guard* joined_to(Guard* guard, Call call) noexcept {
    if constexpr (__is_same(Call, RunCall))
        if (guard) guard->run = call.run;
    return guard;
}

template <bool has_two_ends> HCPP_INLINE void* test_run(Run run, unsigned call) noexcept {
    if (run.element == 0 || is_private(run.position)) return nullptr;
    hcpp_size size = 0;
    if constexpr (has_two_ends) {
        size = static_cast<hcpp_size>((const volatile char*)run.other_end - (const volatile char*)run.position);
        if (static_cast<long>(size) < 0) run.position = run.other_end, size = -size;
    } else if (__builtin_mul_overflow(run.count, run.element, &size)) {
        size = ~hcpp_size{0};
    }
    if (__builtin_expect(size <= short_range && !any_of<8>(slots_at(reinterpret_cast<Address>(run.position))), 1))
        return nullptr;
    return open_run(concealed(run.position), size,
                    has_two_ends || run.element > sizeof(void*) ? hcpp_run : hcpp_byte_run, call);
}

template <class T> HCPP_INLINE auto plain_pointer(T& position) noexcept {
    if constexpr (is_wrapped_pointer<Bare<T>>)
        return rt::plain_pointer(static_cast<const Bare<decltype(position.base())>&>(position.base()));
    else
        return +position;
}

// `effect` is what `request` resolves to for this value.
template <unsigned request, unsigned effect, class T> constexpr bool joins_run() {
    if constexpr (effect == counted)
        return true;
    else if constexpr (effect == opaque)
        return is_pointer<Bare<T>> && (request & basic_bits) != first && (request & basic_bits) != last;
    else if constexpr (!is_position(effect) || !is_plain_position<Bare<T>>)
        return false;
    else if constexpr (!is_pointer<decltype(rt::plain_pointer(declared<T&>()))>)
        return false;
    else if constexpr ((request & to_result) != 0) // Objects with constructs need an open call while they are assigned.
        return __is_trivially_copyable(typename Pointee<decltype(rt::plain_pointer(declared<T&>()))>::Type);
    else
        return true;
}

template <unsigned request, unsigned effect, class T>
HCPP_INLINE void arm_run(RunGuard& guard, T& value, RunCall call) noexcept {
    guard.run = call.run;
    if (call == tracked_call) return;
    if constexpr (joins_run<request, effect, T>()) {
        // HCPP_VERIFY must know that a call is at work, since an algorithm may call back.
        if (!(request & to_result) || __builtin_expect(!hcpp_hub.is_verifying, 1)) {
            Run& run = *call.run;
            if constexpr (effect == counted) {
                if (__builtin_mul_overflow(run.count, static_cast<hcpp_size>(value), &run.count))
                    run.count = ~hcpp_size{0};
            } else {
                auto* const pointer = rt::plain_pointer(value);
                using Element = typename Pointee<Bare<decltype(pointer)>>::Type;
                if (run.element == 0) run.position = pointer;
                run.other_end = pointer;
                run.element = size_of<Either<effect == addressed || effect == opaque, char, Bare<Element>>>;
            }
            if (++run.arrived != call.operands) return;
            guard.ticket = rt::test_run < effect == first || effect == last > (run, call);
            run = {};
            return;
        }
    }
    guard.ticket = rt::open_ticket<effect, false>(value, call);
}

} // namespace hcpp::rt
