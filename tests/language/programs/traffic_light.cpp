// A state machine on a scoped enum and std::chrono.
#include <chrono>
#include <cstdio>

using namespace std::chrono_literals;
enum class Colour { red, green, amber };

struct Light {
    Colour colour = Colour::red;
    std::chrono::milliseconds elapsed{}, limit{};
    static constexpr const char* names[] = {"red", "green", "amber"};

    limit := colour == Colour::amber ? 1s : 3s;
    colour :=: std::puts(names[static_cast<int>(colour)]);
    elapsed >= limit ?? {
        elapsed = 0ms;
        switch (colour) {
        case Colour::red:
            colour = Colour::green;
            break;
        case Colour::green:
            colour = Colour::amber;
            break;
        case Colour::amber:
            colour = Colour::red;
            break;
        }
    }
};

int main() {
    Light light;
    for (int tick = 0; tick < 28; ++tick) light.elapsed += 250ms;
    //> green
    //> amber
    //> red
    std::printf("%d\n", static_cast<int>(light.elapsed.count())); //> 0
}
