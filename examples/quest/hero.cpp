// The hero, and the status lines. No scene has to remember to print them.
#include "hero.h"

#include <cstdio>

Hero hero;

hero.health.percent :=: std::printf("  [health %d%%]\n", hero.health.percent);
hero.torch.percent :=: std::printf("  [torch %d%%]\n", hero.torch.percent);
hero.strength :=: std::printf("  [strength %d]\n", hero.strength);
hero.health.percent <= 25 ?? std::puts("  [badly hurt]");

Scene Hero::rest() {
    while (health.percent < 100) {
        co_yield "You sleep by the fire.";
        health.value += 9;
    }
}
