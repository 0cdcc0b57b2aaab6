// Every way of reading in a followed function involves what it reads, and nothing else.
// no warnings
#include <algorithm>
#include <array>
#include <cstdio>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#define SHOW(value) std::printf("%d\n", static_cast<int>(value))

struct Part {
    int weight = 1, other = 0;
    unsigned flags : 3;
    Part() : flags(0) {}
};

struct Store {
    std::vector<int> numbers{1, 2};
    std::vector<Part> parts{2};
    std::vector<Part*> pointers;
    std::map<std::string, int> prices{{"tea", 3}};
    std::array<int, 2> pair{1, 1};
    int raw[2] = {1, 1};
    std::optional<int> maybe;
    std::string name = "ab";
    std::vector<bool> bits{false, false};
    Part* chosen = &parts[0];
    mutable int calls = 0;
} store;

[[hcpp::follow]] int by_algorithm() { return std::accumulate(store.numbers.begin(), store.numbers.end(), 0); }
[[hcpp::follow]] int by_iterator() {
    int sum = 0;
    for (auto it = store.numbers.begin(); it != store.numbers.end(); ++it) sum += *it;
    return sum;
}
[[hcpp::follow]] int by_copies() {
    int sum = 0;
    for (int number : store.numbers) sum += number;
    return sum;
}
[[hcpp::follow]] int weights() {
    int sum = 0;
    ++store.calls;
    for (const Part& part : store.parts) sum += part.weight;
    return sum;
}
[[hcpp::follow]] int price(const std::string& key) {
    const auto found = store.prices.find(key);
    return found == store.prices.end() ? -1 : found->second;
}
[[hcpp::follow]] int all_prices() {
    int sum = 0;
    for (const auto& [key, value] : store.prices) sum += value + static_cast<int>(key.size());
    return sum;
}
[[hcpp::follow]] int arrays(int index) { return store.pair[index] + store.raw[index]; }
[[hcpp::follow]] int optional_value() { return store.maybe ? *store.maybe : -1; }
[[hcpp::follow]] int letters(std::string_view text) {
    return static_cast<int>(std::count(text.begin(), text.end(), 'a'));
}
[[hcpp::follow]] int letters_of_name() { return letters(store.name); }
[[hcpp::follow]] int bit_field() { return store.chosen->flags; }
[[hcpp::follow]] int proxy() { return store.bits[1]; }
[[hcpp::follow]] decltype(auto) declared() { return store.raw[0] ? store.calls : 0; }
[[hcpp::follow]] int heaviest() {
    std::vector<Part> sorted = store.parts;
    std::sort(sorted.begin(), sorted.end(), [](const Part& a, const Part& b) { return a.weight > b.weight; });
    return sorted.front().weight;
}
[[hcpp::follow]] int captured(const Part& part) {
    return [part] { return part.other; }();
}
[[hcpp::follow]] int counted() {
    static int calls = 0;
    return ++calls, store.raw[1];
}
template <class Items> [[hcpp::follow]] int generic(const Items& items) {
    int sum = 0;
    for (const auto& item : items) sum += item->weight;
    return sum;
}
[[hcpp::follow]] constexpr int twice(const int& number) { return 2 * number; }
static_assert(twice(2) == 4);

void containers() {
    int a = 0, b = 0, c = 0;
    a := by_algorithm();
    b := by_iterator();
    c := by_copies();
    store.numbers[0] = 5;
    SHOW(a + b + c); //> 21
    store.numbers.push_back(10);
    SHOW(a + b + c); //> 51
    std::fill(store.numbers.begin(), store.numbers.end(), 1);
    SHOW(a + b + c); //> 9
    store.numbers = {4, 4, 4};
    SHOW(a + b + c); //> 36
}

void only_what_is_read() {
    int total = 0;
    total := weights();
    store.parts[1].other = 7;
    store.calls = 0;
    store.parts[1].weight = 4;
    std::printf("%d %d\n", total, store.calls); //> 5 1
}

void lookups() {
    std::string key = "tea";
    int one = 0, all = 0;
    one := price(key);
    all := all_prices();
    store.prices["tea"] = 4;
    std::printf("%d %d\n", one, all); //> 4 7
    key = "cake";
    SHOW(one); //> -1
    store.prices.emplace("cake", 9);
    std::printf("%d %d\n", one, all); //> 9 20
    store.prices.clear();
    std::printf("%d %d\n", one, all); //> -1 0
}

void other_storage() {
    int index = 0, sum = 0;
    sum := arrays(index) + optional_value() + letters_of_name() + bit_field() + proxy() + counted();
    SHOW(sum); //> 3
    store.pair[0] = 11, store.raw[0] = 101;
    SHOW(sum); //> 113
    store.maybe = 5;
    *store.maybe += 1;
    SHOW(sum); //> 120
    store.name[1] = 'a';
    store.name += " and a much longer tail";
    SHOW(sum); //> 124
    store.chosen->flags = 3;
    store.bits[1] = true;
    SHOW(sum); //> 128
    index = 1;
    store.raw[1] = 2;
    SHOW(sum); //> 20
}

void locals_and_lambdas() {
    int most = 0, other = 0, runs = 0;
    most := heaviest();
    other := captured(store.parts[0]);
    heaviest() > 0 ?? ++runs;
    store.parts[0].weight = 9;
    store.parts[0].other = 3;
    std::printf("%d %d %d\n", most, other, runs); //> 9 3 2
    for (int i = 0; i < 3; ++i) std::vector<Part>(2)[0].weight = i;
    SHOW(runs); //> 2

    int outer = 1, shown = 0;
    const std::function<int()> stored = [&] [[hcpp::follow]] () { return outer + 1; };
    shown := stored();
    outer = 5;
    SHOW(shown); //> 6
}

void templates() {
    Part a, b;
    std::vector<std::unique_ptr<Part>> owned;
    int total = 0, doubled = 0;
    total := generic(store.pointers) + generic(owned);
    doubled := twice(a.weight);
    store.pointers = {&a, &b};
    owned.push_back(std::make_unique<Part>());
    a.weight = 10;
    owned[0]->weight = 100;
    std::printf("%d %d\n", total, doubled); //> 111 20
    owned.clear();
    store.pointers.clear();
    SHOW(total); //> 0
}

int main() {
    containers();
    only_what_is_read();
    lookups();
    other_storage();
    locals_and_lambdas();
    templates();
}
