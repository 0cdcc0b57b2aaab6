// flags: -std=c++20
// A member pointer that the library applies through pointers draws a warning. Over values, or as a lambda, it is
// followed.
#include <algorithm>
#include <cstdio>
#include <memory>
#include <vector>

struct Item {
    int price;
};
std::vector<Item> values{{1}, {2}};
std::vector<Item*> pointers{&values[0], &values[1]};
std::vector<std::unique_ptr<Item>> owned;
long out[5];

[[hcpp::follow]] long free_ones() { return std::ranges::count(owned, 0, &Item::price); } // warning: write a lambda
out[0] := free_ones();
out[1] := std::ranges::count(pointers.begin(), pointers.end(), 0, &Item::price); // warning: write a lambda
out[2] := std::ranges::count(values, 0, &Item::price);
out[3] := std::ranges::count(pointers, 0, [](const Item* it) { return it->price; });
out[4] := std::ranges::count(pointers, nullptr);

int main() {
    values[1].price = 0;
    std::printf("%ld %ld\n", out[2], out[3]); //> 1 1
}
