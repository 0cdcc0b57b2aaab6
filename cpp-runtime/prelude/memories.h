// `hcpp::changed`, `hcpp::became` and `hcpp::previous`.
#pragma once

#include "evaluation.h"

namespace hcpp::rt {

// A copy of a proxy would change with its original.
template <class T> constexpr auto remembered_type() {
    if constexpr (is_class<T>) {
        if constexpr (is_bit<T> || is_bit_proxy<T>)
            return Unreferenced<bool>();
        else
            return Unreferenced<T>();
    } else {
        return Unreferenced<T>();
    }
}
template <class T> using RememberedAs = typename decltype(remembered_type<Bare<T>>())::Type;

template <class T> inline constexpr bool fits_in_bits = is_scalar<T> && sizeof(T) <= sizeof(hcpp_memory::bits);

template <class T> struct Box : hcpp_box {
    T value;
};

template <class T> hcpp_memory memory_of(const T& value) {
    hcpp_memory memory{0, reinterpret_cast<hcpp_box*>(hcpp_in_bits)};
    if constexpr (fits_in_bits<T>)
        __builtin_memcpy(&memory.bits, &value, sizeof value);
    else
        memory.box = new Box<T>{{1, [](hcpp_box* box) { delete static_cast<Box<T>*>(box); }}, value};
    return memory;
}

template <class T> decltype(auto) value_in(const hcpp_memory& memory) {
    if constexpr (fits_in_bits<T>) {
        T value;
        __builtin_memcpy(&value, &memory.bits, sizeof value);
        return value;
    } else {
        return (static_cast<const Box<T>*>(memory.box)->value);
    }
}

// One remembered value, for the length of one test and its statement.
class Remembered {
public:
    Remembered() = default;
    Remembered(const Remembered&) = delete;
    Remembered& operator=(const Remembered&) = delete;
    ~Remembered() { hcpp_let_go(earlier); }

    // A value that first has storage after the start has changed.
    template <class T> void changed(Evaluation& at, unsigned index, const T& given) {
        const RememberedAs<T>& value = given;
        hcpp_memory& kept = memory(at, index);
        if (!kept.box && !at.running()) kept = rt::memory_of(value);
        const bool differs = !kept.box || !is_same(rt::value_in<RememberedAs<T>>(kept), value);
        if (!conclude(at, differs, differs)) return void(earlier = hcpp_shared(kept));
        const hcpp_memory now = rt::memory_of(value);
        earlier = kept;
        kept = now;
    }

    void became(Evaluation& at, unsigned index, bool is_true) {
        hcpp_memory& kept = memory(at, index);
        const bool was_true = kept.bits != 0;
        if (conclude(at, is_true != was_true, is_true && !was_true)) kept = rt::memory_of(is_true);
    }

    // Null if the expression had no storage.
    const bool* outcome() const { return is_known ? &result : nullptr; }

    // `current` stands in where there has been no value.
    template <class Current, class T = RememberedAs<decltype(declared<Current>()())>>
    T previous(Current current) const {
        if (earlier.box) return rt::value_in<T>(earlier);
        return current();
    }

private:
    static hcpp_memory& memory(Evaluation& at, unsigned index) {
        return reinterpret_cast<hcpp_memory*>(&at.extras() + 1)[index];
    }

    template <class T> static bool is_same(const T& one, const T& other) {
        if constexpr (is_floating<T>)
            return rt::same_value(one, other);
        else
            return static_cast<bool>(one == other);
    }

    // True if the memory is to be replaced.
    bool conclude(Evaluation& at, bool differs, bool holds) {
        is_known = true;
        if (differs && !at.running()) hcpp_needs_test(at.node);
        result = holds;
        return differs && at.running();
    }

    hcpp_memory earlier{};
    bool is_known = false, result = false;
};

} // namespace hcpp::rt
