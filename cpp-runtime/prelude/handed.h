// Barriers for storage that an expression is handed: `f(handed<effect>(x)(call))`.
//
// The wrapper yields `x` unchanged. Its default argument makes a guard, which lives to the end of
// the full expression and then tells the runtime. No guard is made in constant evaluation.
#pragma once

#include "stores.h"

namespace hcpp::rt {

enum Effect : unsigned char {
    assigned = hcpp_assigned,
    changed = hcpp_changed,
    resized = hcpp_resized,
    examined = hcpp_examined,
    shaped = hcpp_shaped,
    pointed = hcpp_pointed,
    first = hcpp_first,
    last = hcpp_last,
    counted = hcpp_counted,
    hinted = hcpp_hinted,
    // The rest are for templates, where only the instantiation knows the type.
    updated,        // `op=`, `++`, `--`
    assigned_local, // on a local that does not escape
    updated_local,
    subscripted, // the base of `[]`
    stored,      // likewise, where the element is assigned
    mutated,     // the object of a call such as `insert`
    grown,       // the object of a call such as `push_back`
    found,       // the result of `insert_or_assign`
    moved,
    addressed, // `pointed`, where counts are of bytes
    passed,    // an argument: an object, or a pointer to one
    pointee,   // the one object that a pointer points to
    viewed,    // the elements that a view shows
};

// The effect on a local that does not escape, unless its type turns out to be a reference.
template <class Declared, Effect effect>
inline constexpr Effect local = !__is_same(Declared, Referent<Declared>) ? effect
                                : effect == assigned                     ? assigned_local
                                                                         : updated_local;

constexpr bool is_position(Effect effect) {
    return effect == pointed || effect == addressed || effect == first || effect == last;
}

// The `call` of a function that hcpp compiled, in another file. Its own barriers see its writes.
inline constexpr unsigned tracked_call = ~0U;

HCPP_INLINE unsigned unless_tracked(const char* definition, unsigned call) noexcept {
    return definition ? tracked_call : call;
}

template <class Container> void walk_elements(const void* object, const void*, hcpp_sink* sink) {
    const auto& container = *static_cast<const Container*>(object);
    if constexpr (is_contiguous<Container>) {
        sink->add(sink, container.data(), container.size() * sizeof(*container.data()));
    } else if constexpr (is_lvalue<decltype(*container.begin())>) {
        for (const auto& element : container) sink->add(sink, address_of(element), sizeof element);
    }
}

template <class Iterator> void walk_range(const void* from, const void* to, hcpp_sink* sink) {
    for (auto at = *static_cast<const Iterator*>(from); at != *static_cast<const Iterator*>(to); ++at)
        sink->add(sink, address_of(*at), sizeof(*at));
}

template <class T, class = void> inline constexpr bool yields_lvalues = false;
template <class T>
inline constexpr bool yields_lvalues<T, Valid<decltype(declared<T&>() != declared<T&>()), decltype(*declared<T&>())>> =
    is_lvalue<decltype(*declared<T&>())> && is_writable<Referent<decltype(*declared<T&>())>>;

template <class T, class = void> inline constexpr bool is_indexed = false;
template <class T> inline constexpr bool is_indexed<T, Valid<decltype(declared<const T&>()[0])>> = true;

// The functions that open a ticket are shared by all the barriers on a type. Inlining them into
// each would double the time to compile a file.

inline void* take(const void* address, hcpp_size size, hcpp_walk walk, Effect effect, unsigned call) {
    return call == tracked_call ? nullptr : hcpp_hub.hooks->open(address, size, walk, hcpp_effect{effect}, call);
}

__attribute__((noinline)) inline void* open_bytes(const void* address, hcpp_size size, Effect effect, unsigned call) {
    return hits_filter(address, size) ? take(address, size, nullptr, effect, call) : nullptr;
}

// Pointers into a container's elements may be watched though the container is not.
template <class T> __attribute__((noinline)) void* open_container(T& object, Effect effect, unsigned call) {
    // Only these overwrite elements in place.
    if (!is_indexed<T> && effect != assigned && !rt::may_be_watched(__builtin_addressof(object))) return nullptr;
    return take(__builtin_addressof(object), sizeof(T), walk_elements<T>, effect, call);
}

template <Effect effect, class T> HCPP_INLINE void* open_object(T& object, unsigned call) {
    if constexpr (is_in_one_slot<T>) {
        if (__builtin_expect(!filter_at(reinterpret_cast<Address>(__builtin_addressof(object))), 1)) return nullptr;
    } else if (__builtin_expect(is_class<T> ? hcpp_hub.parts == 0 : !hcpp_hub.hooks, 1)) {
        return nullptr;
    }
    if constexpr (effect == assigned && is_bit<T> && !is_standard_iterator<T>) {
        return open_bytes(object._M_p, sizeof *object._M_p, shaped, call);
    } else if constexpr (is_standard_container<T> && effect != resized && effect != shaped) {
        return rt::open_container(object, effect, call);
    } else {
        constexpr bool owns_nothing = effect == examined && __is_trivially_copyable(T);
        return open_bytes(address_of(object), sizeof(T), owns_nothing ? shaped : effect, call);
    }
}

template <Effect effect, class T> inline void* open_pointer(T* pointer, unsigned call) {
    if constexpr (is_writable<T>) {
        if constexpr (size_of<T> != 0) {
            if (__builtin_expect(hcpp_hub.parts || filter_at(reinterpret_cast<Address>(pointer)), 0))
                return take((const void*)pointer, effect == addressed ? 1 : size_of<T>, nullptr,
                            effect == addressed ? pointed : effect, call);
        }
    }
    return nullptr;
}

template <Effect effect, class T> inline void* open_position(T& position, unsigned call) {
    if constexpr (is_array<T> || is_pointer<Bare<T>>) {
        return rt::open_pointer<effect>(+position, call);
    } else if constexpr (is_standard_iterator<Bare<T>>) {
        if constexpr (has_base<Bare<T>>) {
            auto base = position.base();
            return rt::open_position<effect>(base, call);
        } else if constexpr (yields_lvalues<Bare<T>> && (effect == first || effect == last)) {
            if (hcpp_hub.parts) return take(address_of(position), sizeof(T), walk_range<Bare<T>>, effect, call);
        }
    }
    return nullptr;
}

template <class T> inline void* open_view(T& view, unsigned call) {
    if constexpr (is_contiguous<T>) {
        if constexpr (is_writable<Referent<decltype(*view.data())>>)
            if (hcpp_hub.hooks && view.size() != 0)
                return take(address_of(*view.data()), view.size() * sizeof(*view.data()), nullptr, shaped, call);
    }
    return nullptr;
}

// For what is not itself the object that may be written.
template <Effect effect, class T> inline void* open_indirectly(T& value, unsigned call) {
    if constexpr (effect == counted || effect == hinted)
        return hcpp_hub.parts && value > 0 ? take(nullptr, static_cast<hcpp_size>(value), nullptr, effect, call)
                                           : nullptr;
    else if constexpr (is_position(effect))
        return rt::open_position<effect>(value, call);
    else if constexpr (effect == viewed)
        return rt::open_view(value, call);
    else if constexpr (effect == found)
        return rt::open_object<examined>(value.first->second, call);
    else if constexpr (is_class<Bare<T>>)
        return rt::open_object<examined>(*value, call);
    else
        return value ? rt::open_object<examined>(*value, call) : nullptr;
}

constexpr bool is_indirect(Effect effect) {
    return is_position(effect) || effect == counted || effect == hinted || effect == found || effect == pointee ||
           effect == viewed;
}

// Tells the runtime of a plain store.
template <class T> struct StoreGuard {
    T* stored = nullptr;

    HCPP_INLINE StoreGuard* self() noexcept { return this; }
    HCPP_INLINE ~StoreGuard() noexcept(false) {
        if (stored) rt::wrote(*stored);
    }
};

// Has the runtime look at storage after a call.
struct CallGuard {
    void* ticket = nullptr;

    HCPP_INLINE CallGuard* self() noexcept { return this; }
    HCPP_INLINE ~CallGuard() noexcept(false) {
        if (__builtin_expect(ticket != nullptr, 0)) hcpp_hub.hooks->close(ticket);
    }
};

struct NoGuard {};

template <class T> inline constexpr bool points_to_object = false;
template <class T> inline constexpr bool points_to_object<T*> = is_writable<T> && !__is_same(T, void);

template <class T, class = void> inline constexpr bool is_span = false;
template <class T> inline constexpr bool is_span<T, Valid<decltype(declared<T&>().size_bytes())>> = is_standard<T>;

// `vector<bool>` and `bitset`, whose elements are proxies.
template <class T, class = void> inline constexpr bool has_bits = false;
template <class T> inline constexpr bool has_bits<T, Valid<decltype(declared<T&>().flip())>> = is_standard<T>;

// Whether a write to an l-value of this type could be watched at all.
template <class T> constexpr bool is_trackable() {
    if constexpr (!is_writable<T>)
        return false;
    else if constexpr (size_of<T> == 0)
        return false;
    else if constexpr (__is_class(T))
        return !__is_empty(T) && !is_atomic<T>;
    else
        return true;
}

template <Effect effect, class Guard> struct Plan {
    static constexpr Effect applied = effect;
    using Type = Guard;
};

// What `effect` comes to for an expression of type `T`, which is a reference for an l-value.
template <Effect effect, class T> constexpr auto plan() {
    using Object = Referent<T>;
    using Nothing = Plan<effect, NoGuard>;
    if constexpr (is_position(effect) || effect == viewed) {
        return Plan<effect, CallGuard>();
    } else if constexpr (effect == passed && is_span<Bare<T>>) {
        return Plan<viewed, CallGuard>();
    } else if constexpr (effect == pointee || (effect == passed && is_pointer<Bare<T>>)) {
        if constexpr (!points_to_object<Bare<T>> && !(is_standard_iterator<Bare<T>> && yields_lvalues<Bare<T>>))
            return Nothing();
        else if constexpr (!is_trackable<Referent<decltype(*declared<T>())>>())
            return Nothing();
        else
            return Plan<pointee, CallGuard>();
    } else if constexpr (!is_lvalue<T> || !is_trackable<Object>()) {
        return Nothing();
    } else if constexpr (effect == assigned_local || effect == updated_local) {
        // Only a class with a constructor of its own can have leaked its address.
        if constexpr (__is_trivial(Object) || is_standard_iterator<Object>)
            return Nothing();
        else
            return rt::plan<effect == assigned_local ? assigned : updated, T>();
    } else if constexpr (effect == assigned) {
        return Plan<effect, Either<__is_trivially_copyable(Object), StoreGuard<Object>, CallGuard>>();
    } else if constexpr (effect == updated) {
        if constexpr (is_scalar<Object>)
            return Plan<effect, StoreGuard<Object>>();
        else
            return Plan<is_standard_container<Object> ? resized : shaped, CallGuard>();
    } else if constexpr (effect == mutated || effect == grown) {
        return Plan<!is_standard<Object> ? examined : effect == grown ? resized : changed, CallGuard>();
    } else if constexpr (effect == stored && has_bits<Object>) {
        return Plan<changed, CallGuard>();
    } else if constexpr (effect == subscripted || effect == stored) {
        return Either<is_map<Object>, Plan<shaped, CallGuard>, Nothing>();
    } else if constexpr (effect == moved) {
        return Either<__is_trivially_copyable(Object), Nothing, Plan<shaped, CallGuard>>();
    } else {
        return Plan<effect == passed ? examined : effect, CallGuard>();
    }
}

template <class T, Effect effect, class Guard> struct Handed {
    T&& value;

    HCPP_INLINE constexpr T&&
    operator()(unsigned call = 0, Guard* guard = __builtin_is_constant_evaluated() ? nullptr : Guard().self()) const {
        if (!guard) return static_cast<T&&>(value);
        if constexpr (!__is_same(Guard, CallGuard))
            guard->stored = __builtin_addressof(value);
        else if constexpr (is_indirect(effect))
            guard->ticket = rt::open_indirectly<effect>(value, call);
        else
            guard->ticket = rt::open_object<effect>(value, call);
        return static_cast<T&&>(value);
    }
};

template <class T, Effect effect> struct Handed<T, effect, NoGuard> {
    T&& value;

    HCPP_INLINE constexpr T&& operator()(unsigned = 0) const noexcept { return static_cast<T&&>(value); }
};

template <Effect effect, class T> HCPP_INLINE constexpr auto handed(T&& value) noexcept {
    using Planned = decltype(rt::plan<effect, T>());
    return Handed<T, Planned::applied, typename Planned::Type>{static_cast<T&&>(value)};
}

// A count, or a position such as the result of an algorithm, which is where its output ends.
template <Effect effect, class T>
HCPP_INLINE constexpr T by_value(unsigned call, T value,
                                 CallGuard* guard = __builtin_is_constant_evaluated() ? nullptr : CallGuard().self()) {
    if constexpr (effect == pointee) {
        if constexpr (!__is_same(typename decltype(rt::plan<effect, T>())::Type, NoGuard))
            if (guard) guard->ticket = rt::open_indirectly<effect>(value, call);
    } else if constexpr (!__is_enum(T)) {
        if (guard) guard->ticket = rt::open_indirectly<effect>(value, call);
    }
    return value;
}

// `handed`, for the object of `pointer->member`.
template <class T, Effect effect> struct HandedThrough {
    T* pointer;

    HCPP_INLINE constexpr T* operator()(unsigned call = 0, CallGuard* guard = __builtin_is_constant_evaluated()
                                                                                  ? nullptr
                                                                                  : CallGuard().self()) const {
        if constexpr (is_trackable<T>())
            if (guard) guard->ticket = rt::open_object<effect>(*pointer, call);
        return pointer;
    }
};

template <class T, class = void> inline constexpr bool arrow_gives_pointer = false;
template <class T>
inline constexpr bool arrow_gives_pointer<T, Valid<decltype(declared<T>().operator->())>> =
    is_pointer<decltype(declared<T>().operator->())>;

template <Effect effect, class T> HCPP_INLINE constexpr auto handed_through(T&& pointer) {
    if constexpr (!is_class<Bare<T>>) {
        return HandedThrough<Referent<decltype(*pointer)>, effect>{pointer};
    } else if constexpr (arrow_gives_pointer<T>) {
        return rt::handed_through<effect>(static_cast<T&&>(pointer).operator->());
    } else {
        return Handed<T, effect, NoGuard>{static_cast<T&&>(pointer)};
    }
}

// `hcpp::touch`.
template <class T> void touch(T& object) { static_cast<void>(rt::handed<assigned>(const_cast<Bare<T>&>(object))()); }

} // namespace hcpp::rt
