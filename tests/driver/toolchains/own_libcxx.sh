#!/bin/sh
# A libc++ that is named by its paths serves the runtime too.
fail() { echo "$*"; exit 1; }
headers=/usr/lib/llvm-19/include/c++/v1
[ -d $headers ] || { echo "needs libc++-19-dev"; exit 77; }
echo 'int x, y; y := x; int main() { x = 1; return y - 1; }' > a.cpp
HCPP_CXX=clang++-19 hcpp-c++ -nostdinc++ -isystem $headers -nostdlib++ a.cpp -lc++ -o a 2> said ||
    { tail -2 said; fail "the runtime was built against libstdc++"; }
./a || fail "wrong result"
export HCPP_CXX=clang++-19
hcpp-c++ -nostdinc++ -isystem $headers -c a.cpp || fail "does not compile"
for library in -lc++ "-L/usr/lib/llvm-19/lib -l:libc++.a -lc++abi"; do
    # shellcheck disable=SC2086 # several words
    { hcpp-c++ -nostdlib++ a.o $library -o a && ./a; } || fail "a link of its own fails with $library"
done
