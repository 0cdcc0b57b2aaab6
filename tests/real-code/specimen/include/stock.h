// A library in miniature, with one variable of each kind that the watch oracle knows, and one store to each.
#pragma once

#include <cstdio>

inline int global_count;

inline int& next_ticket() {
    static int ticket;
    return ticket;
}

class Stock {
public:
    ~Stock() { std::printf("%d %d %d\n", level, private_count, inline_count); }

    void fill() {
        level = 1;
        private_count = 2;
        inline_count = 3;
    }

private:
    int level = 0;
    static int private_count;
    static inline int inline_count;
};
