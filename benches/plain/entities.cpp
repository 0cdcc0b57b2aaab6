// Updates a game's entities through virtual calls.
#include "work.h"

#include <memory>
#include <vector>

struct World {
    int tick = 0, score = 0;
    int size = 1000;
};

class Entity {
public:
    Entity(int x, int y) : x(x), y(y) {}
    virtual ~Entity() = default;

    virtual void update(World& world) = 0;
    virtual void hurt(int damage) { health -= damage; }

    bool alive() const { return health > 0; }
    void revive() { health = 100; }
    int state() const { return x + y + health; }

protected:
    int x, y;
    int health = 100;
};

class Walker : public Entity {
public:
    using Entity::Entity;

    void update(World& world) override {
        x += dx;
        y += dy;
        if (x < 0 || x > world.size) dx = -dx;
        if (y < 0 || y > world.size) dy = -dy;
    }

private:
    int dx = 3, dy = -2;
};

class Knight : public Walker {
public:
    using Walker::Walker;

    void update(World& world) override {
        Walker::update(world);
        if (world.tick % 8 == 0) ++armor;
    }

    void hurt(int damage) override {
        if (armor > 0)
            --armor;
        else
            Walker::hurt(damage);
    }

private:
    int armor = 5;
};

class Turret : public Entity {
public:
    Turret(int x, int y, Entity& target) : Entity(x, y), target(&target) {}

    void update(World& world) override {
        if (--cooldown > 0) return;
        cooldown = 3;
        target->hurt(7);
        if (target->alive()) return;
        ++world.score;
        target->revive();
    }

private:
    Entity* target;
    int cooldown = 1;
};

unsigned long work(int round) {
    std::vector<std::unique_ptr<Entity>> entities;
    for (int i = 0; i < 1000; ++i) {
        const int x = (i * 37 + round) % 1000, y = i * 91 % 1000;
        if (i % 3 == 2)
            entities.push_back(std::make_unique<Turret>(x, y, *entities[i / 2]));
        else if (i % 5 == 0)
            entities.push_back(std::make_unique<Knight>(x, y));
        else
            entities.push_back(std::make_unique<Walker>(x, y));
    }
    World world;
    for (; world.tick < 300; ++world.tick)
        for (const auto& entity : entities) entity->update(world);
    unsigned long sum = world.score;
    for (const auto& entity : entities) sum = sum * 3 + entity->state();
    return sum;
}
