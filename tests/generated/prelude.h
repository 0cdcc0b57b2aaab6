// What the generated programs share. The generator states the meaning of each function here
// where it writes a call to it.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <hcpp.h>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

// All programs of an executable start and end, but if SEED names one, only that runs and prints.
inline bool is_chosen(int seed) {
    const char* chosen = std::getenv("SEED");
    return !chosen || std::atoi(chosen) == seed;
}

#define INCREASE(place, amount) ((place) += (amount))

inline void store(int& place, int value) { place = value; }
inline void store_at(int* place, int value) { *place = value; }
inline void nudge(int& place, int amount) { place += amount; }
inline void aim(int*& pointer, int& place) { pointer = &place; }
inline int& same(int& place) { return place; }
template <class T, class U> void assign(T& place, const U& value) { place = value; }
template <class T> void decrement(T* place) { --*place; }

inline void add_scaled(int* to, const int* from, int factor, int count) {
    for (int k = 0; k < count; ++k) to[k] += factor * from[k];
}

template <class Range> void set_all(Range& range, int value) {
    for (auto& element : range) element = value;
}

inline void insertion_sort(int* items, int count) {
    for (int k = 1; k < count; ++k) {
        int item = items[k], hole = k;
        for (; hole > 0 && items[hole - 1] > item; --hole) items[hole] = items[hole - 1];
        items[hole] = item;
    }
}

inline long digest(long number) { return number; }

inline long digest(const std::map<int, int>& entries) {
    long sum = 0;
    for (const auto& [key, value] : entries) sum += (key + 1) * value;
    return sum % 97;
}

template <class Range> auto digest(const Range& range) -> decltype(std::begin(range), 0L) {
    long sum = 0, weight = 0;
    for (const auto& element : range) sum += ++weight * digest(element);
    return sum % 97;
}

struct Record {
    int a, b, c[4];

    long total() const { return (a + 2 * b + 3 * digest(c)) % 97; }
    void set_a(int value) { a = value; }
    void bump() { ++b; }
    void shift(int amount) {
        set_a(a + amount);
        b -= amount;
    }
    void raise_to(int floor) {
        if (a < floor) a = floor;
    }
    void spread(int value) {
        for (int& element : c) element = value;
    }
    void flip() { std::swap(a, b); }
    void fail(int value);
};

inline void Record::fail(int value) {
    b = value;
    throw value;
}

inline long digest(const Record& record) { return record.total(); }

inline void put(long number) { std::printf("%ld,", number); }
inline void put(const std::pair<const int, int>& entry) { put(entry.second); }
inline void put(const Record& record);

template <class Range> auto put(const Range& range) -> decltype(void(std::begin(range))) {
    for (const auto& element : range) put(element);
}

inline void put(const Record& record) {
    put(record.a);
    put(record.b);
    put(record.c);
}

#define PUT(variable) (std::fputs(" " #variable "=", stdout), put(variable))
