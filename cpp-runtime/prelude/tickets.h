// Opens the ticket by which the runtime looks at some storage later. Each function returns null if
// there will be nothing to see.
//
// They are shared by all the guards on a type. Inlining them into each would double the time to compile.
#pragma once

#include "effects.h"
#include "extents.h"
#include "parts.h"
#include "stores.h"

namespace hcpp::rt {

template <class Container> void walk_elements(const void* object, const void*, hcpp_sink* sink) {
    const auto& container = *static_cast<const Container*>(object);
    if constexpr (is_contiguous<Container>) {
        sink->add(sink, container.data(), container.size() * sizeof(*container.data()));
    } else if constexpr (is_lvalue<decltype(*container.begin())>) {
        for (const auto& element : container) sink->add(sink, rt::address_of(element), sizeof element);
    }
}

template <class Iterator> void walk_range(const void* from, const void* to, hcpp_sink* sink) {
    for (auto at = *static_cast<const Iterator*>(from); at != *static_cast<const Iterator*>(to); ++at)
        sink->add(sink, rt::address_of(*at), sizeof(*at));
}

__attribute__((noinline)) inline void* take(const void* address, hcpp_size size, hcpp_walk walk, unsigned effect,
                                            unsigned call) noexcept {
    return call == tracked_call
               ? nullptr
               : hcpp_hub.hooks->open(address, size, walk, effect, call & ~(quiet_call | lone_call | rare_call));
}

// The call may have unloaded the last plug-in that had the runtime.
HCPP_RARE void close_ticket(void* ticket) {
    if (hcpp_hub.hooks) hcpp_hub.hooks->close(ticket);
}

__attribute__((noinline)) inline void* open_bytes(const void* address, hcpp_size size, unsigned effect,
                                                  unsigned call) noexcept {
    return hits_filter(address, size) ? take(address, size, nullptr, effect, call) : nullptr;
}

HCPP_RARE void* open_watched(Concealed object, hcpp_size size, unsigned effect, unsigned call) noexcept {
    return open_bytes(revealed(object), size, effect, call);
}

// For an object that is examined only in its own bytes.
template <class Of> HCPP_INLINE void* open_plain(const volatile void* object, unsigned effect, unsigned call) noexcept {
    const bool may_be_seen = (call & rare_call) ? !is_private(object) : rt::hits<Of>(object);
    return may_be_seen ? open_watched(concealed(object), Of::size, effect, call) : nullptr;
}

HCPP_INLINE void* open_anywhere(unsigned call) noexcept {
    return hcpp_hub.hooks ? take(nullptr, 0, nullptr, anywhere, call) : nullptr;
}

// Pointers into a container's elements may be watched though the container is not.
template <class T> __attribute__((noinline)) void* open_container(T& object, unsigned effect, unsigned call) noexcept {
    if constexpr (is_contiguous<T>) {
        const hcpp_size bytes = object.size() * sizeof(*object.data());
        if (!hits_range(rt::address_of(object), sizeof(T)) && !hits_range(object.data(), bytes)) return nullptr;
    }
    const unsigned fragile = is_contiguous<T> ? 0 : hcpp_fragile;
    return take(rt::address_of(object), sizeof(T), walk_elements<T>, effect | fragile, call);
}

__attribute__((noinline)) inline void* open_assigned(const void* object, hcpp_size size, hcpp_walk parts,
                                                     unsigned call) noexcept {
    struct Sink : hcpp_sink {
        bool is_hit;
    };
    const auto add = [](hcpp_sink* self, const void* part, hcpp_size bytes) {
        static_cast<Sink*>(self)->is_hit |= hits_filter(part, bytes);
    };
    Sink sink{{add, nullptr, true, false}, hits_filter(object, size)};
    if (!sink.is_hit) parts(object, nullptr, &sink);
    return sink.is_hit ? take(object, size, parts, assigned, call) : nullptr;
}

template <unsigned effect, class T> constexpr bool walks_assigned_parts() {
    if constexpr (effect == assigned)
        return may_have_assigned_parts<T>();
    else
        return false;
}

// A list or a map is long to walk, so that is done only where its elements may be overwritten in place.
template <unsigned effect, bool is_argument, class T> constexpr bool walks_elements() {
    if constexpr (!is_standard_container<T> || (effect != changed && effect != examined))
        return false;
    else
        return is_contiguous<T> || is_argument || (effect == changed && is_standard_one<T>("deque "));
}

template <unsigned effect, class T>
inline constexpr unsigned plain_effect = effect == examined && __is_trivially_copyable(T) ? shaped : effect;

// Whether a ticket for this resolved effect comes to `open_plain`.
template <unsigned effect, bool is_argument, class T> constexpr bool is_opened_plainly() {
    if constexpr (effect >= pointed)
        return false;
    else
        return !walks_assigned_parts<effect, T>() && !walks_elements<effect, is_argument, T>();
}

template <unsigned effect, bool is_argument = false, bool is_constructed = true, class T>
HCPP_INLINE void* open_object(T& object, unsigned call) noexcept {
    if constexpr (walks_assigned_parts<effect, T>()) {
        return __builtin_expect(hcpp_hub.parts != 0, 0)
                   ? open_assigned(rt::address_of(object), sizeof(T), walk_assigned_parts<T>, call)
                   : nullptr;
    } else if constexpr (is_constructed && walks_elements<effect, is_argument, T>()) {
        return __builtin_expect(hcpp_hub.parts != 0, 0) ? rt::open_container(object, effect, call) : nullptr;
    } else {
        return rt::open_plain<FootprintOf<T>>(Bytes(__builtin_addressof(object)), plain_effect<effect, T>, call);
    }
}

__attribute__((noinline)) inline void* open_address(const void* address, hcpp_size element, unsigned effect,
                                                    unsigned call) noexcept {
    if ((call & lone_call) && !hits_filter(address, element > hcpp_guessed_bytes ? element : hcpp_guessed_bytes))
        return nullptr;
    const bool may_be_seen = hcpp_hub.parts || any_of<1>(slots_at(reinterpret_cast<Address>(address)));
    return may_be_seen ? take(address, element, nullptr, effect, call) : nullptr;
}

// As far as the runtime examines an iterator that cannot be walked, and that is no end of a range.
template <class T> __attribute__((noinline)) bool hits_near(const T& iterator) noexcept {
    const void* words[sizeof(T) / sizeof(void*) + 1] = {};
    __builtin_memcpy(words, rt::address_of(iterator), sizeof(T));
    for (hcpp_size at = 0; at != sizeof(T) / sizeof(void*); ++at)
        if (hits_range(words[at], hcpp_node_bytes)) return true;
    return sizeof(T) > hcpp_largest_iterator;
}

template <class T> void* open_target(T* target, unsigned call) noexcept {
    if constexpr (is_writable<T> && decltype(rt::completeness<T>(0))::value)
        return target ? rt::open_object<examined>(*target, call) : nullptr;
    else
        return nullptr;
}

template <class Inserter> struct OpenedInserter : Inserter {
    static constexpr auto member() { return &OpenedInserter::container; }
};

template <unsigned effect, class T> inline void* open_position(T& position, unsigned call) noexcept {
    using Value = Bare<T>;
    constexpr Lead kind = lead<Value>;
    if constexpr (kind == Lead::pointer) {
        auto* const pointer = +position;
        if constexpr (__is_same(decltype(+pointer), void*))
            return open_address(pointer, 1, effect == first || effect == last ? effect : pointed, call);
        else if constexpr (effect == pointee) // It may be raw storage.
            return pointer ? rt::open_object<examined, false, false>(*pointer, call) : nullptr;
        else
            return open_address((const void*)pointer, effect == addressed ? 1 : sizeof *pointer,
                                effect == first || effect == last ? effect : pointed, call);
    } else if constexpr (kind == Lead::inserter) {
        return rt::open_object<shaped>(*(position.*OpenedInserter<Value>::member()), call);
    } else if constexpr (kind == Lead::reference) {
        return rt::open_target(__builtin_addressof(position.get()), call);
    } else if constexpr (kind == Lead::owner) {
        return rt::open_target(position.get(), call);
    } else if constexpr (kind == Lead::span) {
        if constexpr (is_writable<typename Value::element_type>)
            if (hcpp_hub.hooks && position.size() != 0)
                return take(position.data(), position.size_bytes(), nullptr, examined, call);
        return nullptr;
    } else if constexpr (kind == Lead::bits) {
        if constexpr (effect == first || effect == last)
            return open_address(position._M_p + (effect == last && position._M_offset != 0), sizeof *position._M_p,
                                effect, call);
        else
            return hcpp_hub.parts ? open_bytes(position._M_p, sizeof *position._M_p, shaped, call) : nullptr;
    } else if constexpr (kind == Lead::view || (kind == Lead::roaming && effect != led)) {
        return open_anywhere(call);
    } else if constexpr (effect == pointee && (kind == Lead::nodes || kind == Lead::reversed)) {
        if constexpr (is_lvalue<decltype(*position)>)
            return rt::open_object<examined>(*position, call);
        else
            return open_anywhere(call);
    } else if constexpr (kind == Lead::reversed && effect != first && effect != last) {
        return open_anywhere(call);
    } else if constexpr (kind == Lead::wrapped || kind == Lead::reversed) {
        auto base = position.base();
        return rt::open_position < kind == Lead::wrapped ? effect : effect == first ? last : first > (base, call);
    } else if constexpr (kind == Lead::nodes && (effect == first || effect == last)) {
        return hcpp_hub.parts ? take(rt::address_of(position), sizeof(T), walk_range<Value>, effect, call) : nullptr;
    } else if constexpr (kind == Lead::nodes || kind == Lead::roaming) {
        if constexpr (is_output_iterator<Value>)
            if (!rt::hits_near(position)) return nullptr;
        return hcpp_hub.parts ? take(rt::address_of(position), sizeof(T), nullptr, hcpp_roaming, call) : nullptr;
    } else {
        return nullptr;
    }
}

template <class T> void* open_window(const T& view, unsigned call) noexcept {
    if constexpr (is_standard_one<T>("ref_view "))
        return open_bytes(view.base().data(), view.base().size() * sizeof *view.base().data(), examined, call);
    else
        return rt::open_window(view.base(), call);
}

// `effect` is resolved.
template <unsigned effect, bool is_argument, class T> HCPP_INLINE void* open_ticket(T& value, unsigned call) noexcept {
    if constexpr (effect == counted || effect == hinted) {
        const auto count = static_cast<long long>(value);
        return !(call & quiet_call) && hcpp_hub.parts && count > 0
                   ? take(nullptr, static_cast<hcpp_size>(count), nullptr, effect, call)
                   : nullptr;
    } else if constexpr (effect == found) {
        return rt::open_object<examined>(value.first->second, call);
    } else if constexpr (effect == viewed) {
        return rt::open_window(value, call);
    } else if constexpr (effect == anywhere) {
        return open_anywhere(call);
    } else if constexpr (effect == opaque) {
        if (is_pointer<Bare<T>> && (call & quiet_call)) return nullptr;
        if constexpr (is_pointer<Bare<T>>)
            return open_address((const void*)value, 1, pointed, call);
        else
            return open_address(rt::address_of(value), 1, pointed, call);
    } else if constexpr (effect == pointee && is_pointer<Bare<T>> && !__is_same(Bare<T>, void*)) {
        // It may be raw storage.
        return value ? rt::open_object<examined, false, false>(*value, call) : nullptr;
    } else if constexpr (is_position(effect)) {
        if (effect != pointee && is_plain_position<Bare<T>> && (call & quiet_call)) return nullptr;
        return rt::open_position<effect>(value, call);
    } else {
        return rt::open_object<effect, is_argument>(value, call);
    }
}

} // namespace hcpp::rt
