// An l-value inside a left side stays joined when a change of its container leaves it in place.
#include <cstdio>
#include <vector>

int watched[4], kept[4], source = 1, newer = 2;
std::vector<int> chosen{0, 1, 1};
watched[chosen[0]] :=: std::puts("monitor");
kept[chosen[0]] := source;
kept[0] := newer;

int slots[2] = {7, 7}, turn = 0, *slot;
*slot := turn + 10;
slot := &slots[turn];

int main() {
    chosen.pop_back();
    chosen[0] = 2;
    watched[2] = 1;                           //> monitor
    std::printf("%d %d\n", kept[0], kept[2]); //> 2 1

    // A target moves before it is written, although its pointer involves the array whole.
    turn = 1;
    std::printf("%d %d\n", slots[0], slots[1]); //> 10 11
}
