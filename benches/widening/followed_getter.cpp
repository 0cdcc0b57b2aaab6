#include <cstdio>
#include <hcpp.h>
struct Vec {
    float x, y;
};
struct Contacts {
    int count = 0;
};
struct World {
    char scratch[4096];
    Vec gravity{};
    Contacts contacts;
    [[hcpp::follow]] int count() const { return contacts.count; }
};
template <class Callback> float cast_ray(Callback*, const Vec& from) { return from.x; }
int main() {
    World world;
    hcpp::changed(world.count()) ?? std::printf("%d\n", world.count());
    ++world.contacts.count; //> 1
}
