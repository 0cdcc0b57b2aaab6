// What is counted rather than timed: evaluations, and allocations in the steady state.
#include "../harness.h"

#include <deque>

#pragma hcpp foreign begin
long evaluations, allocations;
int counted(int value) { return ++evaluations, value; }

extern "C" {
void* __libc_malloc(size_t);
void* __libc_calloc(size_t, size_t);
void* malloc(size_t size) { return ++allocations, __libc_malloc(size); }
void* calloc(size_t count, size_t size) { return ++allocations, __libc_calloc(count, size); }
}
#pragma hcpp foreign end

struct Join {
    Join(const int* a, const int* b) : left(a), right(b) {}
    const int *left, *right;
    int out = 0, changes = 0;
    out := counted((*left + *right) / 2 + 1);
    out :=: ++changes;
    out < 0 ?? changes = 0;
};

int main() {
    int sources[2] = {};
    std::deque<Join> joins;
    const int* top = &joins.emplace_back(sources, sources).out;
    for (int i = 0; i < 10; ++i) {
        const int* left = &joins.emplace_back(top, top).out;
        const int* right = &joins.emplace_back(top, top).out;
        top = &joins.emplace_back(left, right).out;
    }
    const auto exercise = [&](int steps) {
        for (int i = 1; i <= steps; ++i) {
            joins[0].right = &sources[i % 2];
            sources[0] = i * 2;
        }
    };
    exercise(1000);
    const long allocated = allocations;
    exercise(100000);
    const long steady = allocations - allocated;
    evaluations = 0;
    sources[0] = 8;
    report("evaluations", static_cast<double>(evaluations), 0);
    report("allocations", static_cast<double>(steady), 0);
}
