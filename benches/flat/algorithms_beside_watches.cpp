// An algorithm on storage that nothing watches costs the same however many watches there are.
// flags: -O2 -std=c++20
#include "growth.h"
#include <algorithm>
#include <ranges>
#include <vector>
struct Cell {
    int in = 0, out = 0;
    out := in + 1;
};
struct Step {
    int* at;
    int& operator*() const { return *at; }
    Step& operator++() {
        ++at;
        return *this;
    }
    bool operator==(const Step&) const = default;
};
std::vector<int> few(8);
template <class Work> void beside(Work work) {
    compare(10, 10000, [&](int size) {
        const std::vector<Cell> cells(size);
        return ticks([&] {
            for (int n = 0; n < 1000; ++n) work(n);
        });
    });
}
int main() {
    beside([](int n) { std::ranges::fill(few | std::views::take(2), n); }); //> flat
    beside([](int n) { std::fill(Step{&few[0]}, Step{&few[4]}, n); });      //> flat
}
