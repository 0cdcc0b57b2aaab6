// One element of a container that is watched whole is written, or is inserted and erased again.
#include "../harness.h"

#include <cstdlib>
#include <deque>
#include <list>
#include <map>
#include <unordered_map>
#include <vector>

constexpr int steps = 2000;

template <class Container> struct Watched {
    Container items;
    long changes = 0;
    items :=: ++changes;

    // Every step must have been seen.
    template <class Step> void time(const char* name, long changes_per_step, Step step) {
        const long before = changes;
        measure(name, steps, [&](int i) { return step(items, i), 0; });
        if (changes - before != 5 * steps * changes_per_step) std::exit(1);
    }
};

template <class Map> void time_map(const char* write, const char* insert, int size) {
    Map filled;
    for (int i = 0; i < size; ++i) filled[i] = 0;
    Watched<Map> map{std::move(filled)};
    map.time(write, 1, [size](Map& items, int i) { items[i % size] = i; });
    map.time(insert, 2, [](Map& items, int i) {
        items.emplace(-i, i);
        items.erase(-i);
    });
}

template <class Sequence> void time_sequence(const char* write, const char* insert, int size) {
    Watched<Sequence> sequence{Sequence(size)};
    sequence.time(write, 1, [](Sequence& items, int i) { items.back() = i; });
    sequence.time(insert, 2, [](Sequence& items, int i) {
        items.push_back(i);
        items.pop_front();
    });
}

void time_nested(int size) {
    using Rows = std::vector<std::vector<int>>;
    const int count = size / 10;
    Watched<Rows> rows{Rows(count, std::vector<int>(10))};
    rows.time("nested_write", 1, [count](Rows& items, int i) { items[i % count][0] = i; });
    rows.time("nested_insert", 2, [count](Rows& items, int i) {
        items[i % count].push_back(i);
        items[i % count].pop_back();
    });
}

int main(int, char** arguments) {
    const int size = std::atoi(arguments[1]);
    time_map<std::map<int, int>>("map_write", "map_insert", size);
    time_map<std::unordered_map<int, int>>("unordered_map_write", "unordered_map_insert", size);
    time_sequence<std::list<int>>("list_write", "list_insert", size);
    time_sequence<std::deque<int>>("deque_write", "deque_insert", size);
    time_nested(size);
}
