// World positions that follow a parent, with a vector type of the user's own.
#include <cstdio>
#include <list>

struct Vec {
    float x = 0, y = 0;
    Vec& operator+=(Vec other) {
        x += other.x, y += other.y;
        return *this;
    }
    friend Vec operator+(Vec a, Vec b) { return a += b; }
};

struct Sprite {
    Sprite* parent = nullptr;
    Vec local, world;
    world := parent ? parent->world + local : local;
};

void show(const Sprite& sprite) { std::printf("%g %g\n", sprite.world.x, sprite.world.y); }

int main() {
    std::list<Sprite> scene(4);
    auto it = scene.begin();
    Sprite &ship = *it++, &turret = *it++, &barrel = *it++, &dock = *it;
    turret.parent = &ship;
    barrel.parent = &turret;
    barrel.local = {0, 1};
    for (int frame = 0; frame < 60; ++frame) ship.local += Vec{0.5f, 0};
    show(barrel); //> 30 1
    dock.local.y = -10;
    turret.parent = &dock;
    ship.local.x = 0;
    show(barrel); //> 0 -9
}
