// A construct follows the variables that are written in it, and no others.
// To follow what a function reads, pass it as an argument.
#include <cstdio>

int net = 100, tax_rate = 20;

int with_tax(int amount) { return amount + amount * tax_rate / 100; }
int with_tax(int amount, int rate) { return amount + amount * rate / 100; }

int follows_net, follows_both;
follows_net := with_tax(net);
follows_both := with_tax(net, tax_rate);

int main() {
    tax_rate = 10;
    std::printf("%d %d\n", follows_net, follows_both); //> 120 110
    net = 200;
    std::printf("%d %d\n", follows_net, follows_both); //> 220 220
}
