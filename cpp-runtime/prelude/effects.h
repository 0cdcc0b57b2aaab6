// What a guard is asked to do, and what that comes to for the type that it meets.
#pragma once

#include "filter.h"
#include "library.h"

namespace hcpp::rt {

// The first ones are `hcpp_effect`s.
enum : unsigned {
    assigned = hcpp_assigned,
    changed = hcpp_changed,
    resized = hcpp_resized,
    examined = hcpp_examined,
    shaped = hcpp_shaped,
    accessed = hcpp_accessed,
    dispatched = hcpp_dispatched,
    pointed = hcpp_pointed,
    anywhere = hcpp_anywhere,
    first = hcpp_first,
    last = hcpp_last,
    counted = hcpp_counted,
    hinted = hcpp_hinted,
    none = hcpp_effects,
    addressed,       // `pointed`, where counts are of bytes
    pointee,         // the one object that a pointer or iterator points to
    found,           // the result of `insert_or_assign`
    copied,          // assigned by an operator that the compiler wrote
    joined,          // assigned, as one write with the accessor that led to it
    assigned_object, // `assigned`, where a scalar has a barrier of its own
    updated_object,
    updated,     // `op=`, `++`, `--`
    subscripted, // the base of `[]`
    indexed_for_write,
    moved,
    led,    // what it leads to, if it is a pointer, an iterator or a view
    passed, // that, and the object itself
    stored, // a plain store, which needs no ticket
    viewed, // the container that a `Lead::window` shows
    opaque, // an object whose size is not known here

    basic_bits = 63,
    otherwise_shift = 8,
    argument = 1 << 16,   // taken by reference, so it may be incomplete, and its elements may be written
    calm = 1 << 17,       // the guard is `noexcept`
    late = 1 << 18,       // the expression suspends
    unexposed = 1 << 19,  // a local whose address no code in sight keeps
    sparing = 1 << 20,    // its function has so many guards that each must be a plain call, with no branch
    in_run = 1 << 21,     // its call is a `RunCall`
    to_result = 1 << 22,  // and the run ends where the call's result says
    of_classes = 1 << 23, // the watch set shows that no number here is watched
    anchor_shift = 24,    // above this, one more than the width of an anchor that its call brings
};

// One effect for the standard library's classes, and one for all others.
constexpr unsigned either(unsigned standard, unsigned other) { return standard | (other + 1) << otherwise_shift; }

template <class Declared, unsigned effect>
inline constexpr unsigned local = __is_same(Declared, Referent<Declared>) ? effect | unexposed : effect;

template <class T> inline constexpr unsigned anchored = 0;
template <hcpp_size width> inline constexpr unsigned anchored<Anchor<width>> = (width + 1) << anchor_shift;
template <class T> inline constexpr unsigned anchored<const T> = anchored<T>;

constexpr bool is_position(unsigned effect) {
    return effect == pointed || effect == addressed || effect == first || effect == last || effect == pointee ||
           effect == led;
}

// The class whose definition a guard needs, where the program itself may do without.
template <bool is_asked, class T> struct Subject {
    using Type = Either<is_asked && is_class<T>, T, char>;
};
template <bool is_asked, class T> struct Subject<is_asked, T*> {
    using Type = Either<is_class<T>, typename Unqualified<T>::Type, char>;
};
template <bool is_asked, class T> struct Subject<is_asked, T[]> {
    using Type = Incomplete;
};
template <unsigned request, class T>
using Completeness =
    decltype(rt::completeness<
             typename Subject<(request & argument) || (request & basic_bits) >= moved ||
                                  (request & basic_bits) == examined || (request & basic_bits) == shaped,
                              Bare<T>>::Type>(0));

template <class T> constexpr bool is_trackable() {
    if constexpr (!is_writable<T>)
        return false;
    else if constexpr (__is_class(T))
        return !__is_empty(T) && !is_atomic<T> && !is_closure<T>();
    else
        return true;
}

template <unsigned effect, class T, bool is_complete> constexpr unsigned resolve_position() {
    using Value = Bare<T>;
    if constexpr (is_pointer<Value>) {
        using Element = Referent<
            decltype(*declared<Either<__is_same(Value, void*) || lead<Value> == Lead::nowhere, char*, Value>>())>;
        if constexpr (lead<Value> == Lead::nowhere || !is_writable<Element>)
            return none;
        else if constexpr (!is_complete)
            return opaque;
        else if constexpr (!is_trackable<Element>())
            return none;
        else
            return effect != led ? effect : is_class<Element> ? pointee : pointed;
    } else if constexpr (is_array<Value>) {
        return !is_writable<Referent<T>> ? none : effect != led ? effect : is_complete ? examined : pointed;
    } else if constexpr (!is_complete) {
        return none;
    } else if constexpr (lead<Value> == Lead::nowhere) {
        // An algorithm takes it for an iterator, whatever it declares.
        return effect != led && __is_class(Value) && !is_standard<Value> && !yields_constants<Value> ? anywhere : none;
    } else if constexpr (lead<Value> == Lead::owner) {
        // One that is given away may take its object with it.
        return is_lvalue<T> ? effect : none;
    } else if constexpr (lead<Value> == Lead::window) {
        return viewed;
    } else if constexpr (lead<Value> == Lead::view) {
        return anywhere;
    } else if constexpr (lead<Value> == Lead::roaming) {
        return effect == led ? led : anywhere;
    } else {
        return effect;
    }
}

// A write to it is a write to something else.
template <class T>
inline constexpr bool is_proxy = lead<T> == Lead::inserter || lead<T> == Lead::bits || is_bit_proxy<T>;

template <unsigned effect, class Object> constexpr unsigned resolve_object() {
    constexpr bool is_plain = __is_trivially_copyable(Object);
    if constexpr (effect == assigned_object || effect == updated_object) {
        return is_class<Object> ? rt::resolve_object<effect == assigned_object ? assigned : updated, Object>() : none;
    } else if constexpr (effect == assigned || effect == copied || effect == joined) {
        if constexpr (is_class<Object>)
            if (is_proxy<Object>) return passed;
        return effect != joined && (is_scalar<Object> || (effect == copied && is_plain)) ? stored : assigned;
    } else if constexpr (effect == updated) {
        return is_scalar<Object>               ? stored
               : is_standard_container<Object> ? resized
               : is_standard<Object>           ? changed
                                               : accessed;
    } else if constexpr (effect == subscripted || effect == indexed_for_write) {
        if constexpr (!__is_class(Object))
            return none;
        else
            return is_map<Object> ? shaped : effect == indexed_for_write && has_bits<Object> ? examined : none;
    } else if constexpr (effect == moved) {
        return is_plain ? none : shaped;
    } else if constexpr (effect == accessed || effect == changed) {
        return !is_class<Object> ? none : is_proxy<Object> ? passed : effect;
    } else {
        return effect == examined && is_plain ? shaped : effect;
    }
}

// `T` is the `decltype` of the expression: a reference, unless that is a temporary.
template <unsigned request, class T, bool is_complete> constexpr unsigned resolve() {
    using Object = Referent<T>;
    constexpr unsigned other = request >> otherwise_shift & basic_bits;
    constexpr unsigned effect = [] {
        if constexpr (other != 0)
            if (is_class<Bare<T>> && !is_standard<Bare<T>>) return other - 1;
        return request & basic_bits;
    }();
    if constexpr (effect == none || __is_same(Bare<T>, void) || is_function<Object> || is_volatile<Object>) {
        return none;
    } else if constexpr (effect == counted || effect == hinted || effect == found) {
        return effect;
    } else if constexpr ((request & of_classes) != 0 && is_scalar<Bare<T>> && !is_pointer<Bare<T>>) {
        return none;
    } else if constexpr (is_position(effect) || effect == passed) {
        constexpr unsigned through = rt::resolve_position<effect == passed ? led : effect, T, is_complete>();
        constexpr bool is_exposed = effect == passed && is_lvalue<T> && !is_array<Bare<T>> && is_writable<Object>;
        if constexpr (is_exposed && through == none)
            return rt::resolve<examined, T, is_complete || is_pointer<Bare<T>>>();
        else if constexpr (is_exposed)
            return passed;
        else if constexpr (through == none && !is_lvalue<T> && (effect == passed || effect == led))
            return rt::resolve<effect == passed && rt::resolve<moved, T, is_complete>() == none ? examined : moved, T,
                               is_complete>();
        else
            return through;
    } else if constexpr (__is_same(T, Object) || !is_writable<Object> || (effect == moved && is_lvalue<T>)) {
        return none;
    } else if constexpr (!is_complete && !is_pointer<Bare<T>>) {
        return opaque;
    } else if constexpr (!is_trackable<Object>()) {
        return none;
    } else if constexpr ((request & unexposed) != 0) {
        // Only a class with a constructor of its own can have leaked its address.
        constexpr bool is_private = __is_trivial(Object) || (is_standard<Object> && is_iterator<Object>);
        return is_private && !is_proxy<Object> ? none : rt::resolve_object<effect, Object>();
    } else {
        return rt::resolve_object<effect, Object>();
    }
}

} // namespace hcpp::rt
