// What a programmer writes with no library: an update function for the static graph.
#include "../harness.h"
#include "order.h"

// A setter is called from many places, so it is not inlined into the loop.
[[gnu::noinline]] void set_quantity(int value) {
    quantity = value;
    net = price * quantity;
    discount = net / 16;
    taxable = net - discount;
    tax = taxable / 4;
    weight = quantity * 3;
    parcels = weight / 32 + 1;
    postage = parcels * 5;
    insurance = taxable / 64;
    shipping = postage + insurance;
    total = taxable + tax + shipping;
    deposit = total / 2;
    balance = total - deposit;
    cost = quantity * 7;
    profit = taxable - cost;
    commission = profit / 8;
    earnings = profit - commission;
    points = total / 128;
    summary = earnings + balance + points;
}

int main() {
    measure("static", 1000000, [](int i) {
        set_quantity(i * 37 % 65536);
        return summary;
    });
}
