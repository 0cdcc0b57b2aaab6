// Barriers for storage that an expression is handed: `f(handed<effect>(x)(call))`.
//
// Each form yields the user's expression unchanged. A default argument makes the guard, which lives to
// the end of the full expression and then tells the runtime. No guard is made in constant evaluation.
#pragma once

#include "runs.h"

namespace hcpp::rt {

// Tells the runtime of a plain store.
template <class Of, bool is_calm> struct StoreGuard {
    const volatile void* stored = nullptr;

    HCPP_ENTRY StoreGuard* self() noexcept { return this; }
    HCPP_ENTRY ~StoreGuard() noexcept(is_calm) {
        if (stored) rt::test_store<Of>(stored);
    }
};

template <hcpp_size width> struct AnchoredCall {
    unsigned number;
    Anchor<width> anchor;

    HCPP_ENTRY constexpr operator unsigned() const noexcept { return number; }
};

template <hcpp_size width>
HCPP_ENTRY constexpr AnchoredCall<width> with_anchor(unsigned call, Anchor<width> anchor) noexcept {
    return {call, anchor};
}

template <class Of, hcpp_size width> struct AnchoredStoreGuard {
    const volatile void* stored = nullptr;
    Anchor<width> anchor{};

    HCPP_ENTRY AnchoredStoreGuard* self() noexcept { return this; }
    HCPP_ENTRY ~AnchoredStoreGuard() noexcept(false) {
        if (stored) rt::test_store<Of>(stored, anchor);
    }
};

// Has the runtime look at storage after a call.
template <bool is_calm> struct CallGuard {
    void* ticket = nullptr;

    HCPP_ENTRY CallGuard* self() noexcept { return this; }
    HCPP_ENTRY ~CallGuard() noexcept(is_calm) {
        if (ticket) close_ticket(ticket);
    }
};

__attribute__((noinline)) inline void close_if_open(void* ticket) {
    if (ticket) close_ticket(ticket);
}

struct SparingGuard {
    void* ticket = nullptr;

    HCPP_ENTRY SparingGuard* self() noexcept { return this; }
    HCPP_ENTRY ~SparingGuard() noexcept(false) { close_if_open(ticket); }
};

// For an object, and for what it leads to.
template <bool is_calm> struct PairGuard {
    CallGuard<is_calm> itself, through;

    HCPP_ENTRY PairGuard* self() noexcept { return this; }
};

// While a coroutine is suspended, the object may come to be watched. If the coroutine is destroyed, the
// call never happens, so a standard object counts only if it differs.
template <bool is_calm> struct LateGuard {
    const void* address = nullptr;
    hcpp_size size = 0;
    unsigned effect = 0;

    HCPP_ENTRY LateGuard* self() noexcept { return this; }
    HCPP_ENTRY ~LateGuard() noexcept(is_calm) {
        if (void* ticket = address && hcpp_hub.hooks ? open_bytes(address, size, effect, 0) : nullptr)
            hcpp_hub.hooks->close(ticket);
    }
};

// What a request comes to for an expression of type `T`.
template <unsigned request, class T, bool is_complete> struct Plan {
    static constexpr unsigned effect = rt::resolve<request, T, is_complete>();
    static constexpr bool is_calm = (request & calm) != 0, is_late = (request & late) != 0 && effect < pointed;

    static constexpr bool is_sparing = (request & (sparing | calm | late)) == sparing;

    using Ticketed = Either<is_late, LateGuard<is_calm>, Either<is_sparing, SparingGuard, CallGuard<is_calm>>>;
    static constexpr bool is_dynamic = (request & basic_bits) == dispatched;
    static constexpr bool is_in_run = (request & in_run) != 0;
    static constexpr bool is_anchored = effect == stored && request >> anchor_shift != 0;
    static constexpr hcpp_size width = is_anchored ? (request >> anchor_shift) - 1 : 0;

    using Target = FootprintOf<Either<effect == stored, Referent<T>, char>>;
    using Storing = Either<is_anchored, AnchoredStoreGuard<Target, width>, StoreGuard<Target, is_calm>>;
    using Guard = Either<is_in_run, RunGuard,
                         Either<effect == stored, Storing, Either<effect == passed, PairGuard<is_calm>, Ticketed>>>;
    using Call = Either<is_in_run, RunCall, Either<is_anchored, AnchoredCall<width>, unsigned>>;

    template <class Value> __attribute__((noinline)) static void* open_apart(Value& value, unsigned call) noexcept {
        return rt::open_ticket < effect, (request & argument) != 0 > (value, call);
    }

    template <class Value> HCPP_INLINE static void arm(Guard& guard, Value& value, Call call) noexcept {
        if constexpr (is_in_run) {
            rt::arm_run<request, effect>(guard, value, call);
        } else if constexpr (effect == stored) {
            guard.stored = Bytes(__builtin_addressof(value));
            if constexpr (is_anchored) guard.anchor = call.anchor;
        } else if constexpr (effect == passed) {
            if (call == tracked_call) return;
            constexpr unsigned through = rt::resolve_position<led, T, is_complete>();
            guard.itself.ticket = rt::open_object<examined>(value, call);
            guard.through.ticket = rt::open_ticket<through, false>(value, call);
        } else if constexpr (is_late) {
            guard.address = rt::address_of(value), guard.size = sizeof value,
            guard.effect = is_standard<Bare<Value>> ? examined : effect;
        } else if constexpr (is_sparing) {
            guard.ticket = open_apart(value, call);
        } else if constexpr (is_opened_plainly<effect, (request & argument) != 0, Value>()) {
            if (call != tracked_call)
                guard.ticket = rt::open_plain<FootprintOf<Value>>(Bytes(__builtin_addressof(value)),
                                                                  plain_effect<effect, Value>, call);
        } else if (call != tracked_call) {
            guard.ticket = rt::open_ticket < effect, (request & argument) != 0 > (value, call);
        }
    }
};

// For a cast, clang++ would instantiate the class.
template <class T> HCPP_INLINE constexpr T&& as_given(Referent<T>& value) noexcept {
    if constexpr (is_lvalue<T>)
        return value;
    else
        return static_cast<T&&>(value);
}

template <class T, class Planned> struct Handed {
    using Guard = typename Planned::Guard;
    // To initialize a reference member, g++ would instantiate the class.
    Referent<T>* value;

    HCPP_ENTRY constexpr T&&
    operator()(typename Planned::Call call = {},
               Guard* guard = __builtin_is_constant_evaluated() ? nullptr : Guard().self()) const noexcept {
        if (guard) Planned::arm(*guard, *value, call);
        if constexpr (is_lvalue<T>)
            return *value;
        else
            return static_cast<T&&>(*value);
    }
};

template <class T> struct Unguarded {
    Referent<T>* value;

    HCPP_ENTRY constexpr T&& operator()(unsigned = 0) const noexcept { return rt::as_given<T>(*value); }
};

// clang++ binds no reference to an element of a SIMD vector, so the subscript gets a pointer to them.
template <class T> struct Lanes {
    Referent<T>* lanes;

    HCPP_ENTRY auto* operator()(unsigned) const noexcept {
        return reinterpret_cast<Referent<decltype((*lanes)[0])>*>(lanes);
    }
};

template <unsigned request, class T, class Planned = Plan<request, T&&, Completeness<request, T>::value>>
HCPP_ENTRY constexpr auto handed(T&& value) noexcept {
    if constexpr (Planned::effect != none)
        return Handed<T, Planned>{__builtin_addressof(value)};
    else if constexpr ((request & basic_bits) == indexed_for_write && is_vector<Referent<T>>)
        return Lanes<T>{__builtin_addressof(value)};
    else
        return Unguarded<T>{__builtin_addressof(value)};
}

// A count, or a pointer that has no address.
template <unsigned request, class T, class Planned = Plan<request, T, Completeness<request, T>::value>>
HCPP_ENTRY constexpr T by_value(typename Planned::Call call, T value,
                                typename Planned::Guard* guard = __builtin_is_constant_evaluated()
                                                                     ? nullptr
                                                                     : typename Planned::Guard().self()) noexcept {
    if constexpr (Planned::effect != none)
        if (guard) Planned::arm(*guard, value, call);
    return value;
}

// ---- The object of `pointer->member` ----

template <class T, class Planned> struct HandedThrough {
    using Guard = typename Planned::Guard;
    T* pointer;

    HCPP_ENTRY constexpr T* operator()(unsigned call = 0, Guard* guard = __builtin_is_constant_evaluated()
                                                                             ? nullptr
                                                                             : Guard().self()) const noexcept {
        // Only a static member function can be called on a null pointer, and none is dispatched.
        if constexpr (Planned::effect != none)
            if (guard && (Planned::is_dynamic || pointer)) Planned::arm(*guard, *pointer, call);
        return pointer;
    }
};

template <class T, class = void> inline constexpr bool arrow_gives_pointer = false;
template <class T>
inline constexpr bool arrow_gives_pointer<T, Valid<decltype(declared<T>().operator->())>> =
    is_pointer<Bare<decltype(declared<T>().operator->())>>;

template <class T> constexpr bool is_arrow_calm() {
    if constexpr (is_class<Bare<T>> && arrow_gives_pointer<T>)
        return noexcept(declared<T>().operator->());
    else
        return true;
}

template <unsigned request, class T>
HCPP_ENTRY constexpr auto handed_through(T&& pointer) noexcept(is_arrow_calm<T>()) {
    if constexpr (!is_class<Bare<T>>) {
        using Object = Referent<decltype(*pointer)>;
        return HandedThrough<Object, Plan<request, Object&, true>>{pointer};
    } else if constexpr (arrow_gives_pointer<T>) {
        return rt::handed_through<request>(static_cast<T&&>(pointer).operator->());
    } else {
        return Unguarded<T>{__builtin_addressof(pointer)};
    }
}

// ---- `(guard, expression)`. The built-in comma leaves a temporary or a constant as it is. ----

// No program can tell that a temporary of this type was bound to a reference.
template <class T>
inline constexpr bool is_transparent =
    !__is_same(T, Referent<T>) || is_scalar<T> ||
    (is_standard<Bare<T>> && lead<Bare<T>> != Lead::roaming && lead<Bare<T>> != Lead::view &&
     (lead<Bare<T>> != Lead::window || __is_trivially_copyable(Bare<T>)));

template <class T, class Planned> struct Taker {
    typename Planned::Guard* guard;
    typename Planned::Call call;

    HCPP_ENTRY constexpr T&& operator,(T&& value) && noexcept {
        if (guard) Planned::arm(*guard, value, call);
        return rt::as_given<T>(value);
    }
};

template <class T, class Planned> struct Probe {
    using Guard = typename Planned::Guard;

    HCPP_ENTRY constexpr Taker<T, Planned>
    operator()(typename Planned::Call call,
               Guard* guard = __builtin_is_constant_evaluated() ? nullptr : Guard().self()) const noexcept {
        return {rt::joined_to(guard, call), call};
    }
};

template <unsigned request, class Guard = CallGuard<(request & calm) != 0>>
HCPP_ENTRY constexpr void
unknown(unsigned call, Guard* guard = __builtin_is_constant_evaluated() ? nullptr : Guard().self()) noexcept {
    if (guard) guard->ticket = open_anywhere(call);
}

template <unsigned effect, bool is_calm> struct BlindProbe {
    HCPP_ENTRY constexpr void operator()(unsigned call,
                                         CallGuard<is_calm>* guard = __builtin_is_constant_evaluated()
                                                                         ? nullptr
                                                                         : CallGuard<is_calm>().self()) const noexcept {
        if (guard && hcpp_hub.hooks) guard->ticket = take(nullptr, 0, nullptr, effect, call);
    }
};

struct NoProbe {
    HCPP_ENTRY constexpr void operator()(unsigned) const noexcept {}
};

template <unsigned request, class T, class Planned = Plan<request, T, Completeness<request, T>::value>>
HCPP_ENTRY constexpr auto probed() noexcept {
    if constexpr (Planned::effect == none)
        return NoProbe();
    else if constexpr (is_transparent<T>)
        return Probe<T, Planned>();
    else if constexpr (Planned::effect == led && is_output_iterator<Bare<T>>) // Only a range has a use for its ends.
        return NoProbe();
    else
        return BlindProbe<Planned::effect == led ? unsigned{hcpp_roaming} : unsigned{anywhere}, Planned::is_calm>();
}

// Where `decltype` cannot take the expression, overload resolution learns its type.
template <unsigned request> struct Overloaded {
    using Guard = Either<(request & in_run) != 0, RunGuard, PairGuard<(request & calm) != 0>>;
    using Call = Either<(request & in_run) != 0, RunCall, unsigned>;
    Guard* guard;
    Call call;

    template <class T, class Planned = Plan<request & ~(late | sparing), T&&, Completeness<request, T>::value>,
              class = typename Condition<Planned::effect != none && is_transparent<T> &&
                                         (is_lvalue<T> || is_scalar<Bare<T>> || lead<Bare<T>> != Lead::nowhere)>::Met>
    HCPP_ENTRY constexpr T&& operator,(T&& value) && noexcept {
        if constexpr (Planned::effect == passed || Planned::is_in_run) {
            if (guard) Planned::arm(*guard, value, call);
        } else if (guard) {
            Planned::arm(guard->itself, value, call);
        }
        return static_cast<T&&>(value);
    }
};

template <unsigned request, class Guard = typename Overloaded<request>::Guard>
HCPP_ENTRY constexpr Overloaded<request>
overloaded(typename Overloaded<request>::Call call,
           Guard* guard = __builtin_is_constant_evaluated() ? nullptr : Guard().self()) noexcept {
    return {rt::joined_to(guard, call), call};
}

// An array of variable length, or a pointer to one.
HCPP_INLINE void variably_sized(unsigned call, const volatile void* address, hcpp_size element,
                                CallGuard<false>* guard = CallGuard<false>().self()) noexcept {
    guard->ticket = open_address(const_cast<const void*>(address), element, pointed, call);
}

// Compares a variable with what was last seen in it.
template <class T> HCPP_INLINE constexpr void examine(T& object) { static_cast<void>(rt::handed<examined>(object)()); }

// `hcpp::touch`.
template <class T> void touch(T& object) { static_cast<void>(rt::handed<copied>(const_cast<Bare<T>&>(object))()); }

} // namespace hcpp::rt
