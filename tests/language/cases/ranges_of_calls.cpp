// A call of the library is seen wherever in its range the watched storage lies, and its iterators work as they did.
// flags: -O2 -std=c++20 -Wall -Wextra
// no warnings
#include <algorithm>
#include <cstdio>
#include <cstring>
#include <iterator>
#include <ranges>
#include <string>
#include <utility>
#include <vector>

std::vector<int> numbers(200000);
int last = 0, runs = 0;

void report() {
    std::printf("%d %d\n", last, runs);
    runs = 0;
}

int* start() { return numbers.data(); }
std::size_t bytes() { return numbers.size() * sizeof(int); }
template <class T, class Count> void clear(T* from, Count count) { std::memset(from, 0, count * sizeof(T)); }

template <class T> struct Cursor {
    using iterator_category = std::random_access_iterator_tag;
    using value_type = T;
    using difference_type = long;
    using pointer = T*;
    using reference = T&;

    T* at;

    T& operator*() { return *at; }
    Cursor& operator++() { return ++at, *this; }
    Cursor& operator--() { return --at, *this; }
    Cursor operator++(int) { return {at++}; }
    Cursor operator--(int) { return {at--}; }
    Cursor& operator+=(long by) { return at += by, *this; }
    Cursor operator+(long by) const { return {at + by}; }
    Cursor operator-(long by) const { return {at - by}; }
    long operator-(Cursor other) const { return at - other.at; }
    auto operator<=>(const Cursor&) const = default;
};

constexpr int smallest() {
    struct Step {
        int* at;
        constexpr int& operator*() const { return *at; }
        constexpr Step& operator++() { return ++at, *this; }
        constexpr bool operator==(const Step&) const = default;
    };
    int few[3] = {};
    std::fill(Step{few}, Step{few + 3}, 4);
    std::copy(few, few + 1, few + 1);
    return few[1];
}
static_assert(smallest() == 4);

int main() {
    last := numbers[199999];
    numbers[199999] > 0 ?? ++runs;

    std::memset(start(), 1, bytes());
    report(); //> 16843009 1
    std::memset(start(), 2, bytes() - sizeof(int));
    report(); //> 16843009 0
    clear(start(), numbers.size());
    report(); //> 0 0

    const std::vector<int> sevens(numbers.size(), 7);
    std::copy(sevens.begin(), sevens.end(), start());
    report(); //> 7 1
    for (int n = 1; n <= 3; ++n) n == 2 ? void() : std::fill(start(), start() + numbers.size(), n);
    report(); //> 3 2
    std::copy_backward(sevens.begin(), sevens.end(), numbers.end());
    report(); //> 7 1

    // The other end never comes.
    try {
        std::generate_n(start() + 199999, 2,
                        [first = true]() mutable { return std::exchange(first, false) ? 8 : throw 0; });
    } catch (int) {
        report(); //> 8 1
    }

    const Cursor<int> begin{start()}, end{start() + numbers.size()};
    std::fill(begin, end - 1, 9);
    report(); //> 8 0
    std::sort(begin, end);
    report(); //> 9 1
    const Cursor<int> done = std::transform(sevens.begin(), sevens.end(), begin, [](int n) { return n + 3; });
    std::printf("%d\n", done == end); //> 1
    report();                         //> 10 1

    // Only what the element owns is watched.
    std::string words[2] = {std::string(40, 'a'), std::string(40, 'b')};
    const char* const letter = &words[1][30];
    char seen = 0;
    seen := *letter;
    std::fill(Cursor<std::string>{words + 1}, Cursor<std::string>{words + 2}, words[0]);
    std::printf("%c\n", seen); //> a

    std::ranges::fill(numbers | std::views::drop(5) | std::views::reverse | std::views::take(1), 11);
    report(); //> 11 1
    auto all = numbers | std::views::filter([](int n) { return n > 10; });
    std::ranges::fill(all, 12);
    report(); //> 12 1
}
