// A polymorphic hero with shared equipment.
#include <cstdio>
#include <memory>
#include <vector>

struct Item {
    virtual ~Item() = default;
    virtual int bonus() const = 0;
};
struct Sword final : Item {
    int sharpness = 3;
    int bonus() const override { return sharpness * 2; }
};

struct Creature {
    virtual ~Creature() = default;
    virtual void die() { std::puts("a creature falls"); }
    int health = 10, most_health = 10;
    health :=: if (health > most_health) health = most_health;
    health <= 0 ?? die();
};

struct Hero : Creature {
    void die() override { std::puts("game over"); }
    std::shared_ptr<Item> weapon;
    int level = 1, attack = 0;
    most_health := 10 * level;
    attack := level + (weapon ? weapon->bonus() : 0);
};

int main() {
    Hero hero;
    auto sword = std::make_shared<Sword>();
    hero.weapon = sword;
    sword->sharpness++;
    hero.level = 2;
    hero.health += 50;
    std::printf("%d %d\n", hero.attack, hero.health); //> 10 20
    hero.weapon = nullptr;
    std::vector<Creature> rats(2);
    rats[1].health -= hero.attack * 9; //> a creature falls
    hero.health = -1;                  //> game over
}
