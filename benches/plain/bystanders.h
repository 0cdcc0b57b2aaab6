// Constructs that the measured code never touches. One constraint on a global `int` is always live.
#pragma once

// Each object has one construct of each kind.
constexpr int constructs_per_bystander = 5;

void add_bystanders(int count);

// Modifies what is watched, and tells whether the constructs followed.
bool bystanders_react();
