// A four-bit adder from gates, with no glitch at its output.
#include <bitset>
#include <hcpp.h>
#include <iostream>

struct Adder {
    const bool* carry_in = nullptr;
    bool a = false, b = false, sum = false, carry = false;
    sum := a ^ b ^ *carry_in;
    carry := (a && b) || (*carry_in && a != b);
};

const bool ground = false;
Adder bits[4];
int total;
total := bits[0].sum | bits[1].sum << 1 | bits[2].sum << 2 | bits[3].sum << 3 | bits[3].carry << 4;
total :=: std::cout << total << '\n';

void load(bool Adder::* input, std::bitset<4> value) {
    hcpp::batch([&] {
        for (int i = 0; i < 4; ++i) bits[i].*input = value[i];
    });
}

int main() {
    for (int i = 0; i < 4; ++i) bits[i].carry_in = i ? &bits[i - 1].carry : &ground;
    load(&Adder::a, 15); //> 15
    bits[0].b = true;    //> 16
    load(&Adder::b, 9);  //> 24
}
