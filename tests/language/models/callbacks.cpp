// flags: -std=c++20
// A function that the library is handed by name counts as called with the elements.
#include <algorithm>
#include <cstdio>
#include <vector>

struct Item {
    int price;
    int get() const { return price; }
    [[hcpp::follow]] int followed() const { return price; }
};
std::vector<Item> values{{1}, {2}};
std::vector<Item*> pointers{&values[0], &values[1]};
int limit = 1;
bool is_dear(const Item& item) { return item.price > limit; }
bool is_free(const Item& item) { return item.price == 0; }
long free_ones(const std::vector<Item*>& all) { return std::ranges::count(all, 0, &Item::get); }
long out[6];

out[0] := std::ranges::count(pointers, 0, &Item::get);          // warning: mark 'get'
out[1] := free_ones(pointers);                                  // warning: mark 'get'
out[2] := std::count_if(values.begin(), values.end(), is_dear); // warning: reads 'limit'
out[3] := std::ranges::count(values, 0, &Item::get);
out[4] := std::ranges::count(pointers, 0, &Item::followed);
out[5] := std::ranges::count_if(values, is_free);

int main() {
    values[1].price = 0;
    std::printf("%ld %ld %ld\n", out[3], out[4], out[5]); //> 1 1 1
}
