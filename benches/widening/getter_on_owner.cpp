#include <cstdio>
#include <hcpp.h>
struct Body {
    int id;
};
struct World {
    char scratch[4096];
    int contacts = 0;
    int count() const { return contacts; }
    void* take() { return scratch; }
    void step() {
        Body* b = (Body*)take();
        b->id = 1;
        ++contacts;
    }
} world;
hcpp::changed(world.count()) ?? std::printf("%d\n", world.count());
int main() {
    world.step(); //> 1
}
