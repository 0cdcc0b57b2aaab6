// The combining write of an OpenMP reduction is seen.
// flags: -fopenmp
#include <cstdio>
int total, shown;
shown := total;
int main() {
#pragma omp parallel for reduction(+ : total) num_threads(2)
    for (int i = 0; i < 4; ++i) total += i;
    std::printf("%d\n", shown); //> 6
}
