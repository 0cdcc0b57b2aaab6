// Totals over elements that depend on them leave no value behind, in whatever order they were declared.
#include <cstdio>
#include <hcpp.h>
#include <vector>

enum Kind { fixed, stretching, label };
int gap = 0, used = 0, all = 0;

struct Cell {
    Kind kind;
    int wanted, width = 0;
    width := kind == fixed ? wanted + gap : kind == stretching ? 500 - used : all;
};
std::vector<Cell> cells;

int sum(const std::vector<Cell>& among, Kind most) {
    int result = 0;
    for (const Cell& cell : among) result += cell.kind <= most ? cell.width * (1 + cell.kind) : 0;
    return result;
}
all := sum(cells, stretching);
used := sum(cells, fixed);

void show() { std::printf("%d %d %d %d\n", used, cells[1].width, all, cells[3].width); }

int main() {
    cells = {{fixed, 100}, {stretching, 0}, {fixed, 50}, {label, 0}};
    show(); //> 150 350 850 850
    cells[0].wanted = 200;
    show(); //> 250 250 750 750
    gap = 10;
    show(); //> 270 230 730 730
    cells[2].kind = stretching;
    show(); //> 210 290 1370 1370
    int runs = 0;
    cells[1].width :=: ++runs;
    hcpp::batch([] { cells[2].kind = fixed, cells[0].wanted = 0; });
    show();                    //> 70 430 930 930
    std::printf("%d\n", runs); //> 1
}
