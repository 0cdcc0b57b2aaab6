// Finds the storage that an object owns outside itself: the elements of its containers, at any depth.
#pragma once

#include "library.h"

namespace hcpp::rt {

// With `is_assigned`, only what an assignment overwrites in place, by code that the compiler or the
// standard library wrote. That is for a guard, which may run no other code.
template <bool is_assigned> class PartsOf;
using Parts = PartsOf<false>;
using AssignedParts = PartsOf<true>;

// The emitter gives the user's classes a member that lists their bases and fields.
template <class T, class = void> inline constexpr bool is_users_class = false;
template <class T>
inline constexpr bool is_users_class<T, Valid<decltype(declared<const T&>().hcpp_parts(declared<Parts&>()))>> = true;

// Another, if the compiler writes the class's assignment. Its result tells it from that of a base.
template <class T, class = void> inline constexpr bool is_assigned_by_members = false;
template <class T>
inline constexpr bool
    is_assigned_by_members<T, Valid<decltype(declared<const T&>().hcpp_assigned_parts(declared<AssignedParts&>()))>> =
        __is_same(decltype(declared<const T&>().hcpp_assigned_parts(declared<AssignedParts&>())), const T*);

template <class T, class = void> inline constexpr bool has_value_type = false;
template <class T> inline constexpr bool has_value_type<T, Valid<typename T::value_type>> = true;
template <class T, class = void> inline constexpr bool is_sized = false;
template <class T> inline constexpr bool is_sized<T, Valid<decltype(declared<const T&>().size() > 0)>> = true;

// A generator or a stream has `begin` too, but no const one.
template <class T, class = void> inline constexpr bool is_container = false;
template <class T>
inline constexpr bool is_container<T, Valid<decltype(declared<const T&>().begin() != declared<const T&>().end()),
                                            decltype(*declared<const T&>().begin())>> =
    !is_standard_one<T>("path ") && (has_value_type<T> || !is_standard<T>);

template <class T, class = void> inline constexpr bool is_optional = false;
template <class T>
inline constexpr bool
    is_optional<T, Valid<decltype(declared<const T&>().has_value()), decltype(*declared<const T&>())>> = true;

template <class T, class = void> inline constexpr bool is_pair = false;
template <class T> inline constexpr bool is_pair<T, Valid<typename T::first_type, decltype(T::second)>> = true;

template <class T, class = void> inline constexpr bool is_adaptor = false;
template <class T>
inline constexpr bool is_adaptor<T, Valid<typename T::container_type, decltype(declared<T&>().pop())>> = is_standard<T>;

template <class T, class = void> inline constexpr bool is_string = false;
template <class T>
inline constexpr bool is_string<T, Valid<typename T::traits_type, decltype(declared<const T&>().c_str())>> =
    is_standard_container<T>;

template <class T, class = void> inline constexpr bool is_valarray = false;
template <class T> inline constexpr bool is_valarray<T, Valid<decltype(&T::cshift)>> = is_standard<T>;

template <class T, class = void> inline constexpr bool is_variant = false;
template <class T>
inline constexpr bool is_variant<T, Valid<decltype(declared<const T&>().valueless_by_exception())>> = is_standard<T>;

// Lets `get<0>(x)` parse, so that it finds the one in `std`.
template <hcpp_size> void get() = delete;

// A `tuple` or `variant`.
template <class T, class = void> inline constexpr hcpp_size numbered_parts = 0;
template <template <class...> class List, class... Each>
inline constexpr hcpp_size numbered_parts<List<Each...>, Valid<decltype(get<0>(declared<const List<Each...>&>()))>> =
    is_standard<List<Each...>> ? sizeof...(Each) : 0;

template <class T> constexpr bool may_have_parts() {
    if constexpr (size_of<T> == 0 || is_scalar<T>)
        return false;
    else if constexpr (is_array<T>)
        return may_have_parts<Bare<decltype(declared<T&>()[0])>>();
    else if constexpr (is_users_class<T>)
        return !__is_trivially_copyable(T) || is_container<T>;
    else if constexpr (__is_trivially_copyable(T))
        return false;
    else
        return is_container<T> || is_contiguous<T> || is_optional<T> || is_pair<T> || is_adaptor<T> || is_valarray<T> ||
               numbered_parts<T> != 0;
}

template <class T> constexpr bool may_have_assigned_parts() {
    if constexpr (is_array<T>)
        return may_have_assigned_parts<Bare<decltype(declared<T&>()[0])>>();
    else if constexpr (!__is_class(T) || !is_complete_argument<T>())
        return false;
    else if constexpr (is_standard<T>)
        return may_have_parts<T>();
    else
        return is_assigned_by_members<T> && !__is_trivially_copyable(T);
}

// A view owns nothing, but named whole it stands for what it shows.
template <class T> constexpr bool is_view() {
    if constexpr (!is_class<T> || is_users_class<T>)
        return false;
    else
        return __is_trivially_copyable(T) && is_contiguous<T> && is_container<T>;
}

template <class T> constexpr hcpp_layout layout_of() {
    if constexpr (is_array<T> || is_users_class<T>)
        return hcpp_fixed;
    else if constexpr (is_standard_container<T>)
        return has_bits<T> || !is_sized<T> ? hcpp_opaque : is_contiguous<T> ? hcpp_contiguous : hcpp_linked;
    else if constexpr (is_standard<T> && !is_view<T>() && !is_variant<T>)
        return __is_aggregate(T) || is_pair<T> || is_adaptor<T> || numbered_parts<T> != 0 ? hcpp_fixed : hcpp_opaque;
    else
        return hcpp_opaque;
}

// See holders.h.
template <class T> const hcpp_holder* holder_of();

template <bool is_assigned> class PartsOf {
public:
    PartsOf(const void* object, hcpp_size size, hcpp_sink* to)
        : begin(reinterpret_cast<Address>(object)), end(begin + size), sink(to) {}

    // A virtual base may lie outside the extent of its class.
    template <class T> void base(const T& object) {
        if (!__is_empty(T)) add(rt::address_of(object), sizeof(T));
        field(object);
    }

    template <class T> void field(const T& object) {
        if constexpr (has_parts<T>()) {
            if constexpr (!is_assigned)
                if constexpr (layout_of<T>() != hcpp_fixed)
                    if (sink->nest) return sink->nest(sink, rt::address_of(object), rt::holder_of<T>());
            inside(object);
        }
    }

    template <class T> void inside(const T& object) {
        if constexpr (is_array<T>) {
            for (const auto& element : object) field(element);
        } else if constexpr (is_assigned && !is_standard<T>) {
            object.hcpp_assigned_parts(*this);
        } else if constexpr (is_users_class<T>) {
            object.hcpp_parts(*this);
        } else if constexpr (is_container<T>) {
            elements(object);
        } else if constexpr (is_contiguous<T>) {
            add(object.data(), static_cast<hcpp_size>(object.size()) * sizeof(*object.data()));
        } else if constexpr (is_optional<T>) {
            if (object.has_value()) field(*object);
        } else if constexpr (is_pair<T>) {
            field(object.first);
            field(object.second);
        } else if constexpr (is_valarray<T>) {
            if (object.size() != 0) add(rt::address_of(object[0]), object.size() * sizeof object[0]);
        } else if constexpr (numbered_parts<T> != 0) {
            numbered<0>(object);
        } else {
            struct Opened : T {
                static constexpr auto container() { return &Opened::c; }
            };
            field(object.*Opened::container());
        }
    }

    template <class T> void field(const volatile T&) {}

    // The elements of a class of the user's that keeps them behind pointers.
    template <class T> void shown(const T& object) {
        if constexpr (is_container<T>) {
            if (sink->is_at_rest) elements(object);
            sink->met_users_container = true;
        }
    }

private:
    template <class T> friend void walk_parts(const void*, const void*, hcpp_sink*);

    template <class T> static constexpr bool has_parts() {
        if constexpr (is_assigned)
            return may_have_assigned_parts<T>();
        else
            return may_have_parts<T>();
    }

    void add(const void* part, hcpp_size size) {
        const auto at = reinterpret_cast<Address>(part);
        if (size != 0 && (at < begin || at + size > end)) sink->add(sink, part, size);
    }

    template <hcpp_size index, class T> void numbered(const T& object) {
        if constexpr (!is_variant<T>)
            field(get<index>(object));
        else if (object.index() == index)
            field(get<index>(object));
        if constexpr (index + 1 < numbered_parts<T>) numbered<index + 1>(object);
    }

    template <class Container> void elements(const Container& container) {
        using Reference = decltype(*container.begin());
        if constexpr (is_contiguous<Container>) {
            const hcpp_size size = static_cast<hcpp_size>(container.size()) * sizeof(*container.data());
            if (!container.data()) return;
            add(container.data(), size);
            if constexpr (has_parts<Bare<Reference>>()) {
                PartsOf inner(container.data(), size, sink);
                for (const auto& element : container) inner.field(element);
            }
        } else if constexpr (is_bit<decltype(container.begin())>) {
            constexpr hcpp_size word = sizeof(*container.begin()._M_p);
            add(container.begin()._M_p, (container.size() + 8 * word - 1) / (8 * word) * word);
        } else if constexpr (is_lvalue<Reference>) {
            const auto stop = container.end();
            for (auto at = container.begin(); at != stop; ++at) {
                const auto& element = *at;
                // A JSON number is its own element. Some iterators keep theirs inside themselves.
                const auto place = reinterpret_cast<Address>(rt::address_of(element));
                if (__is_same(Bare<Reference>, Container) && rt::address_of(element) == rt::address_of(container))
                    return;
                if (place - reinterpret_cast<Address>(rt::address_of(at)) < sizeof at) return;
                add(rt::address_of(element), sizeof element);
                PartsOf(rt::address_of(element), sizeof element, sink).field(element);
            }
        }
    }

    Address begin, end;
    hcpp_sink* sink;
};

template <class T> void walk_parts(const void* object, const void*, hcpp_sink* sink) {
    Parts parts(object, sizeof(T), sink);
    if constexpr (is_view<T>())
        parts.elements(*static_cast<const T*>(object));
    else
        parts.inside(*static_cast<const T*>(object));
}

template <class T> void walk_assigned_parts(const void* object, const void*, hcpp_sink* sink) {
    AssignedParts(object, sizeof(T), sink).field(*static_cast<const T*>(object));
}

} // namespace hcpp::rt
