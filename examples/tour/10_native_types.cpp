// Variables keep their types, so C functions and standard algorithms work on them, and what those
// write is seen. Each call counts once, however much it changes.
#include <algorithm>
#include <cstdio>
#include <cstring>

int scores[3] = {5, 9, 2}, spread;

spread := scores[2] - scores[0];
spread :=: std::printf("spread %d\n", spread);

int main() {
    std::sort(scores, scores + 3);         //> spread 7
    std::sscanf("12", "%d", &scores[2]);   //> spread 10
    std::memset(scores, 0, sizeof scores); //> spread 0
}
