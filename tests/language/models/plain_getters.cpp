// no warnings
// A getter that only returns an expression takes the fast path, and leaves it whenever it reads something else.
#include <cstdio>
#include <memory>

class Gauge {
    struct State {
        int level = 0, spare = 100;
        bool is_spare = false;
    };
    std::unique_ptr<State> state = std::make_unique<State>();

public:
    [[hcpp::follow]] int level() const { return state->is_spare ? state->spare : state->level; }
    [[hcpp::follow]] int above(int floor) const { return level() > floor ? level() - floor : 0; }
    void set(int to) { state->level = to; }
    void set_spare(int to) { state->spare = to; }
    void use_spare(bool does) { state->is_spare = does; }
    void renew(int to) { state = std::make_unique<State>(State{to}); }
};

int gate = 1, behind = 5;
[[hcpp::follow]] int gated() { return gate && behind; }

int main() {
    Gauge gauge;
    int shown = 0, twice = 0, excess = 0, both = 0, source = 0;
    shown := gauge.level() + 1;
    twice := shown * 2;
    excess := gauge.above(10);
    both := gated();
    const auto show = [&] { std::printf("%d %d %d\n", shown, twice, excess); };
    gauge.set(11), show();         //> 12 24 1
    gauge.use_spare(true), show(); //> 101 202 90
    gauge.set(20), show();         //> 101 202 90
    gauge.set_spare(3), show();    //> 4 8 0
    gauge.renew(30), show();       //> 31 62 20
    gauge.set(40), show();         //> 41 82 30

    // It reads less, then more, and the new source has a constraint of its own.
    gate = 0;
    behind := source;
    gate := source != 7;
    source = 7, std::printf("%d\n", both); //> 0
    source = 8, std::printf("%d\n", both); //> 1
    source = 0, std::printf("%d\n", both); //> 0
}
