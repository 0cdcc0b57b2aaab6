// The same probes for the containers of own_containers.h, tracked or foreign.
#pragma once
#include "watch.h"
#include <algorithm>
#include <numeric>
#include <utility>

inline void probe_own_containers() {
    Vector<int> vector(3);
    SEEN("element by subscript", vector[1], vector[1] = 2);
    SEEN("whole by subscript", vector.sum(), vector[2] = 3);
    int& kept = vector[1];
    SEEN("element by kept reference", vector[1], kept = 4);
    SEEN("element by range-for", vector[1], for (int& item : vector)++ item);
    SEEN("element by algorithm", vector[0], std::reverse(vector.begin(), vector.end()));
    SEEN("whole by algorithm", vector.sum(), std::iota(vector.begin(), vector.end(), 0));
    SEEN("whole by member function", vector.sum(), vector.fill(5));
    SEEN("element by member function", vector[0], vector.fill(6));
    RUNS("member function counts once", vector, vector.fill(7));
    RUNS("const call does not count", vector, vector.sum());
    SEEN("element in new storage", vector[0], vector.push_front(1); vector[0] += 1);
    SEEN("whole in a generic lambda", vector.sum(), [](auto& any) { any[1] = 0; }(vector));
    SEEN("moved from", vector.size(), Vector<int> taken = std::move(vector));
    List list;
    list.push(1);
    SEEN("new front", list.front(), list.push(2));
    SEEN("node behind a pointer", list.sum(), list.negate_second());
    SEEN("node by range-for", list.front(), for (int& value : list) value *= 3);
    SEEN("freed front", list.front(), list.pop());
    Map map;
    SEEN("inserted key", map.get(1), map[1] = 10);
    SEEN("existing key", map.get(1), map[1] += 1);
    Window window;
    SEEN("pimpl setter", window.width(), window.width(4));
    SEEN("pimpl reference", window.outer_width(), window.margin() = 2);
    int shown = -1;
    shown := map[2];
    show("source does not insert", map.size(), shown);
    map[2] = 20;
    show("source wakes", shown);
}
