// One element of a container that is watched whole is written, or is inserted and erased again.
#include "../harness.h"

#include <cstdlib>
#include <deque>
#include <list>
#include <map>
#include <memory>
#include <vector>

long changes;

// Every step must be seen.
template <class Step> void time(const char* name, long changes_per_step, Step step, int steps = 2000) {
    const long before = changes;
    measure(name, steps, [&](int i) { return step(i), 0; });
    if (changes - before != 5 * steps * changes_per_step) std::exit(1);
}

void time_map(int size) {
    std::map<int, int> items;
    for (int i = 0; i < size; ++i) items[i] = 0;
    items :=: ++changes;
    time("map_write", 1, [&](int i) { items[i % size] = i; });
    time("map_insert", 2, [&](int i) {
        items.emplace(-i, i);
        items.erase(-i);
    });
}

void time_list(int size) {
    std::list<int> items(size);
    items :=: ++changes;
    time("list_write", 1, [&](int i) { items.back() = i; });
    time("list_insert", 2, [&](int i) {
        items.insert(std::next(items.begin()), i);
        items.pop_front();
    });
}

void time_deque(int size) {
    std::deque<int> items(size);
    items :=: ++changes;
    time("deque_write", 1, [&](int i) { items[i % size] = i; });
    time("deque_insert", 2, [&](int i) {
        items.push_back(i);
        items.pop_front();
    });
}

void time_nested(int size) {
    const int count = size / 10;
    std::vector<std::vector<int>> items(count, std::vector<int>(10));
    items :=: ++changes;
    time("nested_write", 1, [&](int i) { items[i % count][0] = i; });
    time("nested_insert", 2, [&](int i) {
        items[i % count].push_back(i);
        items[i % count].pop_back();
    });
}

// An override may be foreign, so all that the object owns is compared after the call.
struct Queue {
    explicit Queue(int size) : items(size) {}
    virtual ~Queue() = default;
    virtual void set(int value) { items.back() = value; }
    virtual void shift(int value) {
        items.push_back(value);
        items.pop_front();
    }
    std::list<int> items;
};

void time_virtual(int size) {
    const auto queue = std::make_unique<Queue>(size);
    queue->items :=: ++changes;
    time("virtual_write", 1, [&](int i) { queue->set(i); }, 2);
    time("virtual_insert", 2, [&](int i) { queue->shift(i); }, 2);
}

int main(int, char** arguments) {
    for (const auto part : {time_map, time_list, time_deque, time_nested, time_virtual}) part(std::atoi(arguments[1]));
}
