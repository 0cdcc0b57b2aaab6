#include "order.h"

#include <memory>
#include <string>

using Value = int;

struct Link {
    explicit Link(const int* from) : in(from) {}
    const int* in;
    int out = 0;
    out := *in + 1;
};

struct Join {
    Join(const int* a, const int* b) : left(a), right(b) {}
    const int *left, *right;
    int out = 0;
    out := (*left + *right) / 2;
};

struct Item {
    int v = 0;
};

struct Follower {
    Item* p = nullptr;
    int y = 0;
    y := p->v;
};

struct Unit {
    int health = 0, most = 4096, percent = 0, width = 0, redraws = 0;
    percent := health * 100 / most;
    width := percent * 3 + 2;
    width :=: ++redraws;
};

struct Sum {
    Sum(const int* a, const int* b) : left(a), right(b) {}
    const int *left, *right;
    int out = 0;
    out := *left + *right;
};

struct Counter {
    int value = 0;
    long total = 0;
    value :=: total += value;
};

struct Person {
    std::string name, greeting;
    greeting := "Hello, " + name;

    size_t length() const { return greeting.size(); }
};

class Gauge {
    struct State {
        int level = 0;
    };
    std::unique_ptr<State> state = std::make_unique<State>();

public:
    [[hcpp::follow]] int level() const { return state->level; }
    void set(int to) { state->level = to; }
};

struct Display {
    Gauge gauge;
    int shown = 0;
    shown := gauge.level() + 1;
};

#include "workloads.h"

net := price * quantity;
discount := net / 16;
taxable := net - discount;
tax := taxable / 4;
weight := quantity * 3;
parcels := weight / 32 + 1;
postage := parcels * 5;
insurance := taxable / 64;
shipping := postage + insurance;
total := taxable + tax + shipping;
deposit := total / 2;
balance := total - deposit;
cost := quantity * 7;
profit := taxable - cost;
commission := profit / 8;
earnings := profit - commission;
points := total / 128;
summary := earnings + balance + points;

int main() {
    run_workloads(100000);
    measure("static", 1000000, [](int i) {
        quantity = i * 37 % 65536;
        return summary;
    });
    run_with_a_thread();
}
