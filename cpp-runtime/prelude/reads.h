// The barriers of a followed function: `(reader<follows, depth>("e"), e)` is `e`, and involves it in the
// construct that is being evaluated. Where `e` is a temporary, the comma is the built-in one.
#pragma once

#include "dormancy.h"
#include "smart_types.h"

namespace hcpp::rt {

HCPP_INLINE constexpr bool is_following() noexcept {
    return !__builtin_is_constant_evaluated() && hcpp_reader != nullptr;
}

enum class Depth : unsigned char {
    whole,
    structure, // only what decides where its elements are
    variable,  // whole, unless it is a constant, which may have no address
};

template <class SmartType, class T> HCPP_INLINE void note_read(T& object, const char* text) {
    if constexpr (SmartType::shape < hcpp_region) {
        hcpp_reading& reading = *hcpp_reader;
        const auto key = reinterpret_cast<Address>(rt::address_of(object)) | (0ULL + SmartType::shape) << 48;
        if (__builtin_expect(reading.next != reading.end && reading.next->key == key, 1)) return void(++reading.next);
    }
    if constexpr (SmartType::shape != Unwatched::shape)
        hcpp_hub.hooks->read(rt::address_of(object), SmartType::shape, SmartType::type(), text);
}

// It is no more than its pointer.
template <class T>
inline constexpr bool is_bare_owner = size_of<T> == sizeof(void*) && is_standard_one<T>("unique_ptr ");

template <Depth depth, class T> HCPP_INLINE constexpr void read(T& object, const char* text) {
    using Value = Bare<T>;
    if constexpr (!is_function<T> && !is_volatile<T> && !is_atomic<Value>) {
        if (!is_following()) return;
        if constexpr (is_class<Value> && !decltype(rt::completeness<Value>(0))::value)
            rt::note_read<SmartObject<Incomplete>>(object, text);
        else if constexpr (depth == Depth::structure && is_bare_owner<Value>)
            rt::note_read<SmartWord<void*>>(object, text);
        else if constexpr (depth == Depth::structure)
            rt::note_read<SmartBase<Value>>(object, text);
        else
            rt::note_read<Smart<Value>>(object, text);
    }
}

template <class T> constexpr bool is_complete_view() {
    if constexpr (is_class<T>)
        if constexpr (decltype(rt::completeness<T>(0))::value) return is_view<T>();
    return false;
}

template <bool follows, Depth depth> struct Reader {
    const char* text;

    template <class T,
              class = typename Condition<follows && (depth != Depth::variable || !is_scalar<T> || is_writable<T>)>::Met>
    HCPP_INLINE constexpr T& operator,(T& object) && noexcept {
        rt::read<depth>(object, text);
        return object;
    }

    // A temporary view shows what outlives it.
    template <class T, class = typename Condition<follows && !is_lvalue<T> && is_complete_view<Bare<T>>()>::Met>
    HCPP_INLINE constexpr T operator,(T&& view) && noexcept {
        rt::read<depth>(view, text);
        return view;
    }
};

template <bool follows, Depth depth> HCPP_INLINE constexpr Reader<follows, depth> reader(const char* text) noexcept {
    return {text};
}

// The left side of a `->` whose object is read whole.
template <bool follows, class T> HCPP_INLINE constexpr T&& read_through(T&& pointer, const char* text) {
    if constexpr (follows)
        if (is_following() && rt::through(pointer)) rt::read<Depth::whole>(rt::pointee_of(pointer), text);
    return static_cast<T&&>(pointer);
}

// A local of a followed function, whose elements are no sources.
struct Own {
    const void* object;
    hcpp_walk parts;
};

template <bool follows, class T> HCPP_INLINE constexpr Own own(T& local) noexcept {
    if constexpr (follows && may_have_parts<Bare<T>>())
        if (is_following()) return {rt::address_of(local), walk_parts<Bare<T>>};
    return {};
}

} // namespace hcpp::rt

HCPP_INLINE constexpr void hcpp_end_own(const hcpp::rt::Own* own) {
    if (own->object && hcpp_reader) hcpp_hub.hooks->unread(own->object, own->parts);
}
