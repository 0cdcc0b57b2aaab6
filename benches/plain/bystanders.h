// Constructs that the measured code never touches: one on an `int`, and one of each other kind.
#pragma once

#ifdef __HCPP__
int watched = 1, twice;
twice := watched * 2;

#ifndef ONLY_AN_INT
#include <string>

struct Bystander {
    int member = 1, elements[2] = {}, *pointer = &member, sum = 0;
    std::string text;
    int length() const { return static_cast<int>(text.size()); }
    sum := member + elements[1] + *pointer + static_cast<int>(text.size());
} bystander;
int length;
length := bystander.length();
#endif
#endif
