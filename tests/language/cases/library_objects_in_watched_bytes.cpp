// A library that keeps an array of bytes may hand out its objects as results, through arguments, or to a callback.
#include "library_pool.h"
#include <cstdio>

alignas(16) char pool[256];
int writes;
pool :=: ++writes;

void fill(double* value) { *value = 1; }

int main() {
    Pool library(pool);
    short* counter = nullptr;
    library.make_counter(&counter);
    float* const weight = library.make_weight();
    writes = 0;
    *counter = 1;
    std::printf("%d\n", writes); //> 1
    *weight = 1;
    std::printf("%d\n", writes); //> 2
    *library.total = 1;
    std::printf("%d\n", writes); //> 3
    writes = 0;
    visit(fill);
    std::printf("%d\n", writes); //> 1
}
