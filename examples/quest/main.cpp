// A quest in three scenes. Answer its questions with y or n.
#include "hero.h"

#include <cstdio>
#include <iostream>

Scene enter_cave() {
    co_yield "You climb down into the cave.";
    hero.torch.value -= 0.5;
    // g++ 12 can miscompile `if (co_await ...)`, so each answer gets a name.
    const bool dives = co_await Ask("A sword glints in a pool. Dive for it?");
    if (dives) {
        hero.pack.push_back("sword");
        hero.torch.value -= 1;
    }
}

Scene fight_troll() {
    Gauge<int> troll{9};
    int blow = 0;
    // These live in the coroutine's frame. They hold while it is suspended, and end with it.
    blow := troll.percent > 50 ? 9 : 6;
    blow :=: std::puts("  [the troll tires]");
    troll.percent == 0 ?? std::puts("  [the troll falls]");

    co_yield "A troll blocks the way.";
    while (troll.value > 0) {
        hero.health.value -= blow;
        if (hero.health.value == 0) {
            co_yield "All goes dark. You wake outside.";
            co_return;
        }
        const bool strikes = co_await Ask("It hits you. Strike back?");
        if (!strikes) {
            co_yield "You run.";
            co_return;
        }
        troll.value -= hero.strength;
    }
    co_yield "Its gold is yours.";
}

void play(Scene scene) {
    while (scene.advance()) {
        std::puts(scene.line().c_str());
        if (scene.is_question()) {
            char reply = 'y'; // Also the answer when the input has ended.
            std::cin >> reply;
            scene.answer(reply == 'y');
        }
    }
}

int main() {
    play(enter_cave());
    play(fight_troll());
    play(hero.rest());
}
