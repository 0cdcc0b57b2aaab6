// Stores that share one look-up in the filter, and member functions that test only their object's start, miss nothing.
// flags: -O2 -Wall -Wextra -Wold-style-cast
// no warnings
#include <cstdio>

struct Point {
    float x = 0, y = 0;
};
struct Vertex {
    Point at;
    int colour = 0;
};
Vertex vertices[5000];

[[gnu::noinline]] void quad(Vertex* out, float x, bool skips) {
    ++out;
    if (skips) goto later;
    out[0].at.x = x;
    out[0].colour = 1;
later:
    out[1].at = Point{x, x};
    out[4000].colour++;
    out += 2;
    out->at.y = x;
    out[-1].colour = 2;
    int* const colour = &out[9].colour;
    colour[0] = 3;
    colour[0] = colour[0] + 1;
}

constexpr int second_of_row() {
    int row[2] = {};
    int* const out = row;
    out[0] = 1;
    out[1] = 2;
    return row[1];
}
static_assert(second_of_row() == 2);

struct Tally {
    int first = 0, second = 0;
    int sum() const { return first + second; }
    void add() { ++first, ++second; }
};
struct Padding {
    char bytes[3000] = {};
};
// Its base comes after the pointer to the virtual table.
struct Single : Tally {
    virtual void add_twice() { add(), add(); }
    char bytes[3000] = {};
};
struct Multiple : Padding, Tally {
    void add_twice() { add(), add(); }
};
template <class T> struct Chosen {};
template <> struct Chosen<int> : Padding, Tally {};
template <class T> struct Dependent : Chosen<T> {
    void add_twice() { this->add(), this->add(); }
};

template <class Derived> void count_reactions() {
    Derived object;
    Tally* const base = &object;
    int reactions = 0;
    base->sum() > 0 ?? ++reactions;
    object.add_twice();
    std::printf("%d\n", reactions);
}

int main() {
    float sum = 0;
    int colours = 0;
    sum := vertices[2].at.y + vertices[3].at.y;
    colours := vertices[2].colour + vertices[4001].colour;
    quad(vertices, 1, false);
    std::printf("%g %d\n", sum, colours); //> 2 3
    quad(vertices, 2, true);
    std::printf("%g %d\n", sum, colours); //> 4 4

    count_reactions<Single>();         //> 1
    count_reactions<Multiple>();       //> 1
    count_reactions<Dependent<int>>(); //> 1
}
