// The graphs that are built at run time. The including file defines `Value` and the classes that react.
#pragma once

#include "../harness.h"

#include <deque>
#include <memory>
#include <string>
#include <thread>
#include <vector>

inline void chain(const char* name, int length, int steps) {
    Value source{0};
    std::deque<Link> links;
    for (int i = 0; i < length; ++i) links.emplace_back(i == 0 ? &source : &links.back().out);
    const Value& last = links.back().out;
    measure(name, steps, [&](int i) {
        source = i;
        return int(last);
    });
}

inline void fan() {
    Value source{0};
    std::deque<Link> links;
    for (int i = 0; i < 1000; ++i) links.emplace_back(&source);
    measure("fan", 2000, [&](int i) {
        source = i;
        return int(links.front().out) + int(links.back().out);
    });
}

// One link, and then ten times two links and their join.
inline void diamonds(int steps) {
    Value source{0};
    std::deque<Link> links;
    std::deque<Join> joins;
    Value* top = &links.emplace_back(&source).out;
    for (int i = 0; i < 10; ++i) {
        Value* left = &links.emplace_back(top).out;
        Value* right = &links.emplace_back(top).out;
        top = &joins.emplace_back(left, right).out;
    }
    measure("diamonds", steps, [&](int i) {
        source = i;
        return i == 100 ? int(*top) : 0;
    });
}

inline void redefinition(const char* name, int bystanders) {
    Value source{0};
    std::deque<Link> links;
    for (int i = 0; i < bystanders; ++i) links.emplace_back(&source);
    std::deque<Item> items(16);
    for (int i = 0; i < 16; ++i) items[i].v = i;
    Item* choices[16];
    for (int i = 0; i < 16; ++i) choices[i] = &items[i];
    Follower follower;
    measure(name, 1000000, [&](int i) {
        follower.p = choices[i % 16];
        return int(follower.y);
    });
}

// Each write changes both constraints' targets, and so runs the monitor.
inline void objects_in_turn(const char* name) {
    constexpr int count = 10000;
    const auto units = std::make_unique<Unit[]>(count);
    measure(name, 50 * count, [&](int i) {
        Unit& unit = units[i % count];
        unit.health = (i / count % 2 + 1) * 1000 + i % 512;
        return int(unit.width) + unit.redraws;
    });
}

// A row of inputs, and five rows of cells that each add the two above.
inline void sheet() {
    constexpr int columns = 1000, rows = 6;
    const auto inputs = std::make_unique<Value[]>(columns);
    std::deque<Sum> sums;
    const auto cell = [&](int row, int column) -> const Value* {
        return row == 0 ? &inputs[column % columns] : &sums[(row - 1) * columns + column % columns].out;
    };
    for (int row = 1; row < rows; ++row)
        for (int column = 0; column < columns; ++column)
            sums.emplace_back(cell(row - 1, column), cell(row - 1, column + 1));
    measure("sheet", 20000, [&](int i) {
        const int column = i * 37 % columns;
        inputs[column] = i;
        return int(*cell(rows - 1, column));
    });
}

// In each frame 50 of 1,000 followers die, 50 are born, and their source changes.
inline void churn() {
    constexpr int count = 1000, turnover = 50;
    Value source{0};
    std::vector<std::unique_ptr<Link>> links;
    for (int i = 0; i < count; ++i) links.push_back(std::make_unique<Link>(&source));
    unsigned random = 1;
    measure("churn", 1000, [&](int frame) {
        for (int i = 0; i < turnover; ++i) {
            random = random * 1664525 + 1013904223;
            std::unique_ptr<Link>& link = links[(random >> 8) % count];
            link.reset();
            link = std::make_unique<Link>(&source);
        }
        source = frame;
        return int(links[frame % count]->out);
    });
}

inline void one_monitor() {
    Counter counter;
    measure("monitor", 2000000, [&](int i) {
        counter.value = i;
        return counter.total % 2;
    });
}

// The source is behind a pimpl.
inline void through_a_getter() {
    Display display;
    measure("getter", 2000000, [&](int i) {
        display.gauge.set(i);
        return int(display.shown);
    });
}

// Names and greetings of both kinds: those that fit in a `std::string` itself, and those that do not.
inline void strings() {
    constexpr int count = 1000;
    const std::string names[] = {"Ada",     "Grace Hopper",      "Edsger Wybe Dijkstra", "Alan", "Barbara Liskov",
                                 "Niklaus", "Donald Ervin Knuth"};
    const auto people = std::make_unique<Person[]>(count);
    measure("strings", 100 * count, [&](int i) {
        Person& person = people[i % count];
        person.name = names[i % std::size(names)];
        return static_cast<long>(person.length());
    });
}

// Run first, while no freed memory can be reused.
inline void creation() {
    struct Pair {
        Value source{1};
        Link link{&source};
    };
    constexpr int count = 1000000;
    double best = 1e18;
    for (int round = 0; round < 5; ++round) {
        const double before = resident_bytes();
        Pair* pairs = nullptr;
        best = std::min(best, nanoseconds([&] { pairs = new Pair[count]; }));
        const long checksum = int(pairs[count - 1].link.out);
        if (round == 0) report("memory", (resident_bytes() - before) / count, checksum);
        if (round == 0) report("create", best / count, checksum);
        if (round == 4) report("create_again", best / count, checksum);
        delete[] pairs;
    }
}

inline void run_workloads(int diamond_steps) {
    creation();
    objects_in_turn("objects");
    sheet();
    churn();
    one_monitor();
    through_a_getter();
    strings();
    chain("one", 1, 2000000);
    chain("chain", 1000, 2000);
    fan();
    diamonds(diamond_steps);
    redefinition("redefine", 0);
    redefinition("redefine_large", 100000);
}

// Run last: a program that has started a thread never counts as having only one again.
inline void run_with_a_thread() {
    std::thread([] {}).join();
    objects_in_turn("threaded");
}
