// GNU `a ?: b` evaluates `a` once, so a write in it counts once.
#include <cstdio>
int x = 1, runs; x :=: ++runs;
int main() { int k = (x = 2) ?: 5; int j = x++ ?: 1; std::printf("%d %d %d %d\n", k, j, x, runs); } //> 2 2 3 2
