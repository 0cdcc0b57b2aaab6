#!/bin/sh
# A loop under omp simd that clang++ vectorizes builds with -Werror beside a construct.
fail() { echo "$*"; exit 1; }
export HCPP_CXX=clang++-19
cat > a.cpp <<'X'
int x, y;
y := x;
void f(int* v) {
#pragma omp simd
    for (int i = 0; i < 1000; ++i) v[i] += 1;
}
X
grep -v ':=' a.cpp > plain.cpp
clang++-19 -O2 -fopenmp-simd -Werror -c plain.cpp || exit 77
hcpp-c++ -O2 -fopenmp-simd -Werror -c a.cpp || fail "the barrier defeats omp simd, and -Werror makes that an error"
