// An amount that stays between nothing and a limit, whoever writes it.
#pragma once

#include <algorithm>

template <class T> struct Gauge {
    T limit;
    T value = limit;
    int percent = 0;

    // A monitor runs before anything that depends on its variable, so `percent` never sees the excess.
    value :=: value = std::clamp(value, T{}, limit);
    percent := static_cast<int>(100 * value / limit);
};
