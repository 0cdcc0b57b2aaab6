// In a container that is watched whole, one insertion or removal at an end, or a write to an element, costs the same at
// any size.
// flags: -O2
#include <cstdio>
#include <ctime>
#include <deque>
#include <vector>
#define CHECK(Container, large, edit)                                                                                  \
    {                                                                                                                  \
        double costs[2];                                                                                               \
        for (int round = 0; round < 2; ++round) {                                                                      \
            Container c(round ? large : 100);                                                                          \
            std::size_t count = 0;                                                                                     \
            count := c.size();                                                                                         \
            edit;                                                                                                      \
            const auto start = std::clock();                                                                           \
            for (int i = 0; i < 200; ++i) {                                                                            \
                edit;                                                                                                  \
            }                                                                                                          \
            costs[round] = std::clock() - start + 1000.0;                                                              \
        }                                                                                                              \
        std::puts(costs[1] < 10 * costs[0] ? "flat" : "grows");                                                        \
    }
int main() {
    CHECK(std::vector<int>, 4000000, c.push_back(1); c.pop_back())         //> flat
    CHECK(std::vector<int>, 4000000, c.insert(c.end(), 1); c.pop_back())   //> flat
    CHECK(std::vector<int>, 4000000, c.push_back(1); c.erase(c.end() - 1)) //> flat
    CHECK(std::deque<int>, 20000, c.push_front(1); c.pop_front())          //> flat
    CHECK(std::deque<int>, 20000, c.insert(c.begin(), 1); c.pop_front())   //> flat
    CHECK(std::deque<int>, 20000, c.push_front(1); c.erase(c.begin()))     //> flat
    CHECK(std::vector<bool>, 100000000, c[5] = !c[5])                      //> flat
}
