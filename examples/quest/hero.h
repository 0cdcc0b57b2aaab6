#pragma once

#include "gauge.h"
#include "scene.h"

#include <string>
#include <vector>

struct Hero {
    Gauge<int> health{20};
    Gauge<double> torch{2.0};
    std::vector<std::string> pack;
    int strength = 0;

    strength := 3 + 2 * static_cast<int>(pack.size());

    Scene rest();
};

extern Hero hero;
