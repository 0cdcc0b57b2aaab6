// A watched container that is handed to a tracked virtual function costs what the function does to it.
// flags: -O2
#include "growth.h"
#include <vector>
struct Tool {
    virtual void apply(std::vector<int>& cells) { ++cells[0]; }
} tool;
Tool* volatile chosen = &tool;
int main() {
    compare(100, 1000000, [](int size) { //> flat
        std::vector<int> cells(size);
        int changes = 0;
        cells :=: ++changes;
        return ticks([&] {
            for (int n = 0; n < 500; ++n) chosen->apply(cells);
        });
    });
}
