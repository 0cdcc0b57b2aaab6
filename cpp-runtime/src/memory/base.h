// What every part of the runtime uses: integer names, a vector, assertions, and the way out on a fatal error.
#pragma once

#include "../../prelude/abi.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <new>
#include <string>
#include <utility>
#include <vector>

#ifndef HCPP_ASSERTIONS
#define HCPP_ASSERTIONS 0
#endif
#define HCPP_ASSERT(condition)                                                                                         \
    (!HCPP_ASSERTIONS || (condition) ? void() : hcpp::core::fail("broken invariant: " #condition))

// For what reads without the lock, by design.
#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
#define HCPP_UNSYNCHRONIZED __attribute__((no_sanitize("thread"), noinline)) inline
#else
#define HCPP_UNSYNCHRONIZED HCPP_HOT
#endif

#define HCPP_HOT [[gnu::always_inline]] inline
#define HCPP_APART [[gnu::noinline]] inline

namespace hcpp::core {

using Address = std::uintptr_t;
// The arena offset of a record. Zero is none.
using Ref = std::uint32_t;

[[gnu::always_inline]] inline bool rarely(bool condition) { return __builtin_expect(condition, 0) != 0; }
[[gnu::always_inline]] inline bool usually(bool condition) { return __builtin_expect(condition, 1) != 0; }

inline Address address_of(const void* pointer) { return reinterpret_cast<Address>(pointer); }
inline const char* bytes_at(Address address) { return reinterpret_cast<const char*>(address); }

[[noreturn, gnu::cold]] inline void fail(const char* message) {
    std::fprintf(stderr, "hcpp: %s\n", message);
    std::abort();
}

// The program may have replaced `operator new` with tracked code, so the runtime stays off it.
inline void* allocate_zeroed(std::size_t size) {
    void* memory = std::calloc(1, size);
    if (!memory) fail("out of memory");
    return memory;
}

template <class T> T* create() { return new (allocate_zeroed(sizeof(T))) T; }

template <class T> void destroy(T* object) {
    object->~T();
    std::free(object);
}

template <class T> struct Mallocator {
    using value_type = T;

    Mallocator() = default;
    template <class U> Mallocator(const Mallocator<U>&) {}
    T* allocate(std::size_t count) { return static_cast<T*>(allocate_zeroed(count * sizeof(T))); }
    void deallocate(T* memory, std::size_t) { std::free(memory); }
    bool operator==(const Mallocator&) const { return true; }
    bool operator!=(const Mallocator&) const { return false; }
};

template <class T> struct Vector : std::vector<T, Mallocator<T>> {
    using std::vector<T, Mallocator<T>>::vector;

    // Compilers leave the overload for temporaries out of line.
    [[gnu::always_inline]] void push_back(const T& element) { std::vector<T, Mallocator<T>>::push_back(element); }
    [[gnu::always_inline]] T take_last() {
        const T last = this->back();
        this->pop_back();
        return last;
    }
};

template <class Key, class Value>
using Map = std::map<Key, Value, std::less<>, Mallocator<std::pair<const Key, Value>>>;
using Text = std::basic_string<char, std::char_traits<char>, Mallocator<char>>;

struct Range {
    Address begin = 0, end = 0;

    Range() = default;
    Range(Address from, Address to) : begin(from), end(to) {}
    Range(const void* start, std::size_t size) : begin(address_of(start)), end(begin + size) {}

    std::size_t size() const { return end - begin; }
    bool overlaps(Range other) const { return begin < other.end && other.begin < end; }
    bool contains(Range other) const { return begin <= other.begin && other.end <= end; }
    bool operator==(Range other) const { return begin == other.begin && end == other.end; }
};

} // namespace hcpp::core
