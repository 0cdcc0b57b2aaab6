// A member function tells of the writes that it makes through another one of its object.
#include <cstdio>
#include <initializer_list>

struct Walker {
    int x = 0;
    virtual void step() { ++x; }
    virtual ~Walker() = default;
};

struct Knight : Walker {
    int armor = 0;
    void step() override {
        Walker::step();
        ++armor;
    }
};

int main() {
    Knight watched, whole, unwatched;
    int shown = 0, steps = 0;
    shown := watched.x;
    whole :=: ++steps;
    for (Walker* it : {&watched, &whole, &unwatched}) it->step();
    std::printf("%d %d %d\n", shown, steps, unwatched.x); //> 1 1 1
}
