// The graphs that are built at run time. The including file defines `Value`, `Link`, `Join` and `Follower`.
#pragma once

#include "../harness.h"

#include <deque>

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
    chain("one", 1, 2000000);
    chain("chain", 1000, 2000);
    fan();
    diamonds(diamond_steps);
    redefinition("redefine", 0);
    redefinition("redefine_large", 100000);
}
