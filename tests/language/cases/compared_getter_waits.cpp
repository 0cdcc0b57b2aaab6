// A condition on a getter waits for the outermost member function, also where a watch set keeps only its member.
#include <cstdio>
#include <hcpp.h>
struct World {
    int bodies = 0, steps = 0;
    const char* name = "";
    int count() const { return bodies; }
    void step() { ++bodies, ++steps, ++bodies; }
};
struct Level : World {
    void play() { step(), step(); }
};
Level level;
World* world = &level;
hcpp::changed(world->count()) ?? std::printf("%d\n", world->count());
int main() {
    level.step();    //> 2
    level.play();    //> 6
    level = Level(); //> 0
}
