// The C++23 that both back ends accept.
// flags: -std=c++2b
#include "bystanders.h"
#include <optional>
#include <utility>

struct Grid {
    int cells[2][2]{};
    constexpr int& operator[](int row, int column) { return cells[row][column]; }
    constexpr int& operator[]() { return cells[0][0]; }
};
template <class Table, class... Indices> void bump(Table& table, Indices... indices) { table[indices...] += 2; }
constexpr void mark(int& out) {
    if consteval {
        out = 1;
    } else {
        out = 2;
    }
}
constexpr int marked() {
    int out = 0;
    mark(out);
    return out;
}
void clear(std::string&& text) { text.clear(); }

int main() {
    Grid grid;
    grid[1, 0] = 3, ++grid[];
    show("several subscripts and none", grid.cells[1][0], grid.cells[0][0]); //> several subscripts and none: 3 1
    bump(grid, 1, 1), bump(grid);
    show("pack of subscripts", grid.cells[1][1], grid.cells[0][0]); //> pack of subscripts: 2 3
    int n = 0;
    mark(n);
    show("if consteval", std::integral_constant<int, marked()>::value, n); //> if consteval: 1 2
    std::string text = "kept";
    clear(auto(text));
    show("decay copy", text.c_str()); //> decay copy: kept
    for (using Cell = int; Cell & cell : grid.cells[0]) cell = 7;
    show("alias in a loop header", grid.cells[0][1]);                               //> alias in a loop header: 7
    show("lambda without parentheses", [n] mutable -> int { return n += 5; }(), n); //> lambda without parentheses: 7 2
    text.resize_and_overwrite(2, [](char* out, std::size_t) {
        out[0] = 'w';
        return 2uz;
    });
    show("resize_and_overwrite", text.c_str()); //> resize_and_overwrite: we
    std::optional<int> maybe = 1;
    const int result = *maybe.transform([](int& value) { return value++; });
    show("monadic optional", result, *maybe); //> monadic optional: 1 2
}
