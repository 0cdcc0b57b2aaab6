// `shapes SHAPE COUNT` creates, updates and tears down a graph. Callgrind dumps its count at each `phase`.
#include "../harness.h"

#include <cstdlib>
#include <string_view>

struct Link {
    const int* in = nullptr;
    int* target = nullptr;
    int out = 0;
    *target := *in + 1;
};

extern "C" [[gnu::noinline]] void phase() { clobber(); }

int main(int, char** arguments) {
    const std::string_view shape = arguments[1];
    const int count = std::atoi(arguments[2]);
    int source = 0, shared = 0;
    const double before = resident_bytes();
    phase();
    Link* links = new Link[count];
    for (int step = 0; step < count; ++step) {
        const int i = shape == "reversed" ? count - 1 - step : step;
        links[i].target = shape == "stack" ? &shared : &links[i].out;
        // Until a reversed chain has its source, each link keeps the value that it has.
        links[i].out = shape == "reversed" ? i + 1 : 0;
        if (shape == "reversed" && i > 0) links[i - 1].out = i;
        links[i].in = i == 0 || shape == "fan" || shape == "stack" ? &source : &links[i - 1].out;
    }
    phase();
    source = 5;
    phase();
    const int last = *links[count - 1].target;
    report("memory", (resident_bytes() - before) / count, last);
    delete[] links;
    phase();
    return last == (shape == "fan" || shape == "stack" ? 6 : count + 5) ? 0 : 1;
}
