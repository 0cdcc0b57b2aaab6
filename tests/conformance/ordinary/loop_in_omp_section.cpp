// Plain C++: a loop may be the statement of `#pragma omp section`.
// flags: -O2 -fopenmp
#include <cstdio>
int a[4], b[4];
int main() {
#pragma omp parallel sections
    {
#pragma omp section
        for (int i = 0; i < 4; ++i) a[i] = i;
#pragma omp section
        for (int i = 0; i < 4; ++i) b[i] = 2 * i;
    }
    std::printf("%d %d\n", a[3], b[3]); //> 3 6
}
