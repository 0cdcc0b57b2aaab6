#!/bin/sh
# Macros are expanded in the pragmas where clang++ expands them.
fail() { echo "$*"; exit 1; }
export HCPP_CXX=clang++-19
cat > a.cpp <<'X'
#include <cstdio>
#define PACKING 1
#pragma pack(push, PACKING)
struct S { char a; int b; };
#pragma pack(pop)
int x;
int main() { x = sizeof(S); std::printf("%d\n", x); }
X
cat > b.cpp <<'X'
#define TIMES 4
void f(int* a) {
#pragma unroll TIMES
    for (int i = 0; i < 8; ++i) a[i] = 1;
}
X
{ clang++-19 a.cpp -o alone && hcpp-c++ a.cpp -o a; } || fail "a.cpp does not compile"
bad=
[ "$(./a)" = "$(./alone)" ] || bad="sizeof a packed struct is $(./a), not $(./alone);"
hcpp-c++ -O2 -c b.cpp 2> said || bad="$bad '#pragma unroll MACRO' does not compile"
[ -z "$bad" ] || fail "$bad"
