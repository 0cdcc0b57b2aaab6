// A cycle is cut at the storage whose write started it, also where its l-values move on the way.
#include <cstdio>

int sum(const int (&all)[3]) { return all[0] + all[1] + all[2]; }

int marks[3] = {0, 0, 1}, place = 2, mark = 1;
marks[place] := mark;
place := sum(marks) > 4 ? 0 : 2;

int start = 0, step = 0, later = 0, links[2] = {0, 0}, *second = &links[1], seen = 0, runs = 0;
int counted(int n) { return ++runs, n; }
step := start;
later := step;
seen := counted(links[step]);
*second := later * 5;
start := seen / 100;

int main() {
    // The target moves onto the element that was written.
    marks[0] = 7;
    std::printf("%d %d\n", place, marks[0]); //> 0 7

    // Likewise when foreign code has written it.
    marks[0] = 0;
    std::sscanf("7", "%d", &marks[0]);
    std::printf("%d %d\n", place, marks[0]); //> 0 7

    // A source that has moved waits for its constraint, to which it leads only through `start`.
    runs = 0;
    start = 1;
    std::printf("%d %d\n", seen, runs); //> 5 1
}
