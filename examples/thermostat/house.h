// The model. It knows nothing about the screen.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

struct Room {
    std::string name;
    int celsius = 20;
    bool heated = true;
    int fahrenheit = 0;

    // A two-way binding. The one that was written stays as written, so rounding cannot undo an edit.
    fahrenheit := static_cast<int>(std::lround(celsius * 1.8 + 32));
    celsius := static_cast<int>(std::lround((fahrenheit - 32) / 1.8));

    // A monitor corrects its variable before anything else sees it.
    celsius :=: if (celsius < 5 || celsius > 30) celsius = std::clamp(celsius, 5, 30);
    fahrenheit :=: if (fahrenheit < 41 || fahrenheit > 86) fahrenheit = std::clamp(fahrenheit, 41, 86);
};

using Rooms = std::array<Room, 3>;

inline int count_heated(const Rooms& rooms) {
    int count = 0;
    for (const Room& room : rooms) count += room.heated;
    return count;
}

inline int sum_of_heated(const Rooms& rooms) {
    int sum = 0;
    for (const Room& room : rooms) sum += room.heated ? room.celsius : 0;
    return sum;
}

struct House {
    Rooms rooms{{{"Kitchen", 20}, {"Bedroom", 17}, {"Bathroom", 23}}};
    int heated_rooms = 0;
    int average = 0;

    heated_rooms := count_heated(rooms);
    // With every room off there is nothing to divide by, and the last average stays.
    average := sum_of_heated(rooms) / heated_rooms given heated_rooms > 0;
};
