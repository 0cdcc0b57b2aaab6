// Tells the standard library's types by their names, as the compiler prints them. That asks nothing of a
// type, so it instantiates nothing and runs no code of the user's.
#pragma once

#include "traits.h"

namespace hcpp::rt {

template <class T> constexpr const char* spelling() {
    const char* name = __PRETTY_FUNCTION__;
    while (*name != '=') ++name;
    return name + 2;
}

constexpr bool starts_with(const char* text, const char* start) {
    for (; *start; ++start, ++text)
        if (*text != *start) return false;
    return true;
}

template <class T>
inline constexpr bool is_standard = starts_with(spelling<T>(), "std::") || starts_with(spelling<T>(), "__gnu_");

// Whether the outermost class of `type`, without its namespaces, is one of `names`. Each of those ends in a space.
constexpr bool is_among(const char* type, const char* names) {
    const char* end = type;
    for (; *end != '<' && *end != ']' && *end != ';'; ++end)
        if (*end == ':') type = end + 1;
    while (*names) {
        const char* at = type;
        while (at != end && *at == *names) ++at, ++names;
        if (at == end && *names == ' ') return true;
        while (*names++ != ' ') {
        }
    }
    return false;
}

template <class T> constexpr bool is_standard_one(const char* names) {
    return is_standard<T> && is_among(spelling<T>(), names);
}

// The library's own containers are safe to walk unasked. The user's may not be.
template <class T>
inline constexpr bool is_standard_container =
    is_standard_one<T>("vector basic_string string wstring u8string u16string u32string deque list forward_list map "
                       "multimap set multiset unordered_map unordered_multimap "
                       "unordered_set unordered_multiset ");

// g++ ends the name of a closure type with `<lambda(...)>`, and clang++ starts it with `(lambda`.
constexpr bool names_closure(const char* type) {
    if (starts_with(type, "(lambda ")) return true;
    bool is_closure = false;
    for (int depth = 0; *type && !(depth == 0 && (*type == ']' || *type == ';')); ++type) {
        if (depth == 0 && (*type == '<' || *type == ':')) is_closure = starts_with(type, "<lambda");
        depth += (*type == '<' || *type == '(') - (*type == '>' || *type == ')');
    }
    return is_closure;
}

template <class T> constexpr bool is_closure() {
    if constexpr (is_standard<T> || __is_aggregate(T))
        return false;
    else
        return names_closure(spelling<T>());
}

template <class T> inline constexpr bool is_atomic = is_standard_one<T>("atomic atomic_flag atomic_ref ");

template <class T, class = void> inline constexpr bool is_contiguous = false;
template <class T>
inline constexpr bool is_contiguous<T, Valid<decltype(declared<const T&>().data() + declared<const T&>().size())>> =
    is_pointer<decltype(declared<const T&>().data())>;
template <class T, class = void> inline constexpr bool is_map = false;
template <class T> inline constexpr bool is_map<T, Valid<typename T::mapped_type>> = true;

// libstdc++'s reference or iterator to an element of a `vector<bool>`.
template <class T>
inline constexpr bool is_bit = is_standard_one<T>("_Bit_reference _Bit_iterator _Bit_const_iterator ");

// `vector<bool>` and `bitset`, whose elements are proxies.
template <class T, class = void> inline constexpr bool has_bits = false;
template <class T>
inline constexpr bool has_bits<T, Valid<typename Condition<is_standard<T>>::Met, decltype(declared<T&>().flip())>> =
    true;

// The `reference` of a `bitset`, or of libc++'s `vector<bool>`. It starts with a pointer to its word.
template <class T> inline constexpr bool is_bit_proxy = has_bits<T> && !__is_constructible(T) && !is_bit<T>;

template <class T, class = void> inline constexpr bool has_category = false;
template <class T> inline constexpr bool has_category<T, Valid<typename T::iterator_category>> = true;
template <class T, class = void> inline constexpr bool has_concept = false;
template <class T> inline constexpr bool has_concept<T, Valid<typename T::iterator_concept>> = true;
template <class T> inline constexpr bool is_iterator = has_category<T> || has_concept<T>;

// Two of these make no range.
template <class T, class = void> inline constexpr bool is_output_iterator = false;
template <class T>
inline constexpr bool is_output_iterator<T, Valid<typename T::iterator_category>> =
    is_standard_one<typename T::iterator_category>("output_iterator_tag ");

template <class T, class = void> inline constexpr bool yields_constants = false;
template <class T>
inline constexpr bool yields_constants<T, Valid<typename T::reference>> =
    is_lvalue<typename T::reference> && !is_writable<Referent<typename T::reference>>;

// How a guard finds what is written through a value.
enum class Lead : unsigned char {
    nowhere,
    pointer,
    wrapped,  // around a position that `base()` gives
    reversed, // likewise
    nodes,    // an iterator of a standard container that is not contiguous
    bits,
    inserter,
    reference, // a `reference_wrapper`
    span,
    owner,   // a `shared_ptr`
    roaming, // any other iterator
    window,  // a view of some of the elements of one `array`, vector or string
    view,    // any other view
};

template <class T> using BaseOf = Bare<decltype(declared<const T&>().base())>;
template <class T, class = void> inline constexpr bool has_base = false;
template <class T> inline constexpr bool has_base<T, Valid<BaseOf<T>>> = true;

// Only for elements that lead nowhere, so that all a write can change is in them.
template <class T> constexpr bool is_window() {
    if constexpr (!is_standard_one<T>("ref_view take_view drop_view take_while_view drop_while_view filter_view "
                                      "reverse_view common_view ")) {
        return false;
    } else if constexpr (!has_base<T>) {
        return false;
    } else if constexpr (!is_standard_one<T>("ref_view ")) {
        return __is_trivially_copyable(BaseOf<T>) && is_window<BaseOf<T>>();
    } else if constexpr (is_standard_one<BaseOf<T>>("vector array basic_string string ") && is_contiguous<BaseOf<T>>) {
        return is_scalar<typename BaseOf<T>::value_type> && !is_pointer<typename BaseOf<T>::value_type>;
    } else {
        return false;
    }
}

template <class T> constexpr Lead lead_of() {
    if constexpr (is_pointer<T> || is_array<T>) {
        if constexpr (is_array<T>)
            return is_writable<T> ? Lead::pointer : Lead::nowhere;
        else
            return __is_same(T, const void*) || __is_same(T, volatile void*) ? Lead::nowhere : Lead::pointer;
    } else if constexpr (!__is_class(T)) {
        return Lead::nowhere;
    } else if constexpr (!is_standard<T>) {
        return is_iterator<T> && !yields_constants<T> ? Lead::roaming : Lead::nowhere;
    } else if constexpr (is_standard_one<T>(
                             "__normal_iterator __wrap_iter _Safe_iterator move_iterator reverse_iterator ")) {
        constexpr Lead inner = lead_of<BaseOf<T>>();
        if (inner == Lead::nowhere || inner == Lead::roaming || yields_constants<T>)
            return inner == Lead::roaming ? inner : Lead::nowhere;
        return is_standard_one<T>("reverse_iterator ") ? Lead::reversed : Lead::wrapped;
    } else if constexpr (is_standard_one<T>("_Deque_iterator _List_iterator _Fwd_list_iterator _Rb_tree_iterator "
                                            "_Node_iterator __deque_iterator __list_iterator __forward_list_iterator "
                                            "__map_iterator __hash_map_iterator ")) {
        return yields_constants<T> ? Lead::nowhere : Lead::nodes;
    } else if constexpr (is_standard_one<T>("back_insert_iterator front_insert_iterator insert_iterator ")) {
        return Lead::inserter;
    } else if constexpr (is_standard_one<T>("_Bit_iterator _Bit_reference ")) {
        return Lead::bits;
    } else if constexpr (is_standard_one<T>("shared_ptr ")) {
        return Lead::owner;
    } else if constexpr (is_standard_one<T>("reference_wrapper span ")) {
        return is_standard_one<T>("span ") ? Lead::span : Lead::reference;
    } else if constexpr (is_standard_one<T>("ostream_iterator ostreambuf_iterator istream_iterator istreambuf_iterator "
                                            "_Bit_const_iterator iota_view ")) {
        return Lead::nowhere;
    } else if constexpr (is_window<T>()) {
        return Lead::window;
    } else if constexpr (is_bit_proxy<T>) {
        return Lead::roaming;
    } else if constexpr (is_iterator<T>) {
        return yields_constants<T> ? Lead::nowhere : Lead::roaming;
    } else {
        return starts_with(spelling<T>(), "std::ranges::") && !__is_empty(T) ? Lead::view : Lead::nowhere;
    }
}

template <class T> inline constexpr Lead lead = lead_of<T>();

} // namespace hcpp::rt
