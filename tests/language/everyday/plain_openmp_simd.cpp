// Loops under OpenMP's SIMD directives keep the form that the directives demand. No OpenMP library is needed.
// flags: -O2 -fopenmp-simd
#include "bystanders.h"

int cells[8], grid[2][4], total, position;
#pragma omp declare simd
int twice(int n) { return n * 2; }
template <class T> void scale(std::vector<T>& values) {
#pragma omp simd
    for (T* at = values.data(); at < values.data() + values.size(); ++at) *at *= 3;
}

int main() {
#pragma omp simd
    for (position = 0; position < 8; position += 1) cells[position] = twice(position);
    show("global counter", cells[7]); //> global counter: 14
#pragma omp simd reduction(+ : total)
    for (int i = 0; i < 8; ++i) total += cells[i];
    show("reduction", total); //> reduction: 56
#pragma omp simd collapse(2)
    for (int row = 0; row < 2; ++row)
        for (int column = 0; column < 4; ++column) grid[row][column] = row + column;
    show("collapsed nest", grid[1][3]); //> collapsed nest: 4
    int* out = cells;
#pragma omp simd linear(out) lastprivate(total)
    for (int i = 0; i < 8; ++i) *out++ = total = i;
    show("linear and lastprivate", cells[5], total); //> linear and lastprivate: 5 7
    std::vector<int> values{1, 2};
    scale(values);
    show("pointer as the counter", values[1]); //> pointer as the counter: 6
}
