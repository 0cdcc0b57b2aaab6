// A scalar that is written often is propagated as one that is written once.
#include <cstdio>
#include <hcpp.h>
#include <memory>
#include <string>

constexpr int many = 100;

// Counts the rounds after which the statement is false.
#define ROUNDS(write, holds)                                                                                           \
    {                                                                                                                  \
        int wrong = 0;                                                                                                 \
        for (int i = 1; i <= many; ++i) {                                                                              \
            write;                                                                                                     \
            wrong += !(holds);                                                                                         \
        }                                                                                                              \
        std::printf("%s %d\n", __func__, wrong);                                                                       \
    }

namespace named {
int x, a, b, half, sum, top;
top := sum + half;
a := x + 1;
b := x * 2;
half := x / 2;
sum := a + b;
} // namespace named

void named_variables() {
    using namespace named;
    ROUNDS(x = i, top == 3 * i + 1 + i / 2) //> named_variables 0
    {
        int seen = 0;
        half :=: ++seen;
        ROUNDS(x = i - 1, seen == (i + 1) / 2) //> named_variables 0
    }
    {
        b := 7 + 0 * x;
        ROUNDS(x = i, top == i + 8 + i / 2) //> named_variables 0
    }
    ROUNDS(x = i; sum = 0, top == i / 2) //> named_variables 0
    ROUNDS(x = 4, sum == 13)             //> named_variables 0
}

void graph_changes() {
    int x = 0, y = 0, z = 0;
    y := x + 1;
    ROUNDS(x = i, y == i + 1) //> graph_changes 0
    z := y * 2;
    ROUNDS(x = i, z == 2 * i + 2) //> graph_changes 0
    int calls = 0;
    x :=: ++calls;
    ROUNDS(x = i, calls == i && z == 2 * i + 2) //> graph_changes 0
}

int checked(int value) { return value % 10 == 0 ? throw value : value; }

void exceptions() {
    int x = 1, y = 0, after = 0, beside = 0, thrown = 0;
    y := checked(x);
    after := y + x;
    beside := -x;
    ROUNDS(
        try { x = i; } catch (int) { ++thrown; },
        thrown == i / 10 && beside == -i && after == 2 * i - (i % 10 == 0)) //> exceptions 0
}

int side;
int with_write(int value) { return side = value; }

void nested_writes() {
    int x = 0, y = 0, twice = 0, last = 0;
    twice := side * 2;
    y := with_write(x);
    last := y + twice;
    ROUNDS(x = i, last == 3 * i) //> nested_writes 0
}

void redefinitions() {
    int values[3] = {}, *p = values, index = 0, by_pointer = 0, by_index = 0;
    by_pointer := *p;
    by_index := values[index];
    ROUNDS(p = values + i % 3; values[i % 3] = i; values[(i + 1) % 3] = 0, by_pointer == i) //> redefinitions 0
    ROUNDS(index = i % 4; values[i % 3] = i, index == 3 || by_index == values[index])       //> redefinitions 0
    ROUNDS(p = i % 5 ? values : nullptr; values[0] = i, by_pointer == (i % 5 ? i : i - 1))  //> redefinitions 0
}

void moving_target() {
    int slots[2] = {}, *p = slots, source = 0, total = 0;
    *p := source;
    total := slots[0] + slots[1];
    ROUNDS(p = slots + i % 2; source = i, total == 2 * i - 1) //> moving_target 0
}

void derived_source() {
    int x = 0, next = 0, *p = &x, which = 0, out = 0;
    next := x + 1;
    p := which % 2 ? &next : &x;
    which := x / 3;
    out := *p * 10;
    ROUNDS(x = i, out == 10 * (i + i / 3 % 2)) //> derived_source 0
}

void conditional_lvalues() {
    int x = 0, a = 0, b = 0, *p = &a, *q = &b, out = 0;
    out := x % 2 ? *p : *q;
    ROUNDS(x = i; a = i; b = -i, out == (i % 2 ? i : -i)) //> conditional_lvalues 0
}

struct Link {
    const int* in;
    int out = 0;
    out := *in + 1;
};

void lifetimes() {
    int x = 0, fired = 0;
    std::unique_ptr<Link> link;
    std::string text;
    text := std::to_string(x);
    x % 25 == 0 ?? {
        link.reset(link ? nullptr : new Link{&x});
        ++fired;
    }
    ROUNDS(x = i, fired == i / 25 && text == std::to_string(i) && (!link || link->out == i + 1)) //> lifetimes 0
}

void cycles_and_batches() {
    int a = 0, b = 0, both = 0, runs = 0;
    b := a + 1;
    a := b - 1;
    both := a + b;
    both :=: ++runs;
    ROUNDS(a = i, both == 2 * i + 1) //> cycles_and_batches 0
    ROUNDS(b = i, both == 2 * i - 1) //> cycles_and_batches 0
    runs = 0;
    ROUNDS(hcpp::batch([&] {
               a = 0;
               a = i;
           }),
           runs == i) //> cycles_and_batches 0
}

int main() {
    named_variables();
    graph_changes();
    exceptions();
    nested_writes();
    redefinitions();
    moving_target();
    derived_source();
    conditional_lvalues();
    lifetimes();
    cycles_and_batches();
}
