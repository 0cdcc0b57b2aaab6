// Linked with rays.cpp: constructs on vectors of the class that it computes with, one whole and one by a member.
#include "vec3.h"

#include <cstdio>
#include <cstdlib>

#ifdef __HCPP__
vec3 velocity(1, 0, 0), position;
double speed, altitude;
speed := velocity.length();
altitude := position.y;

// Defined after the constructs, so it is destroyed while they are live.
static struct CheckAtExit {
    ~CheckAtExit() {
        velocity += vec3(2, 4, 0);
        position += velocity;
        if (speed == 5 && altitude == 4) return;
        std::fputs("a construct on a vector did not react\n", stderr);
        std::_Exit(1);
    }
} check_at_exit;
#endif
