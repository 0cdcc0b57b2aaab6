#!/bin/sh
# std::move is understood with libstdc++ 14, which uses g++'s built-in __remove_reference.
fail() { echo "$*"; exit 1; }
command -v g++-14 >/dev/null || { echo "needs g++-14 on PATH"; exit 77; }
cat > a.cpp <<'X'
#include <cstdio>
#include <utility>
#include <vector>
std::vector<int> v{1, 2};
std::size_t n;
n := v.size();
int main() {
    std::vector<int> w = std::move(v);
    std::printf("%zu\n", n);
}
X
cat > b.cpp <<'X'
#include <string>
std::string s, t;
t := s + "!";
int main() { s = "a"; return t != "a!"; }
X
export HCPP_CXX=g++-14
hcpp-c++ a.cpp -o a || fail "a.cpp does not compile"
bad=
[ "$(./a)" = 0 ] || bad="a move from a watched vector is not seen (n is $(./a), not 0);"
{ hcpp-c++ -std=c++20 b.cpp -o b && ./b; } || bad="$bad a constraint on a std::string is rejected in C++20"
[ -z "$bad" ] || fail "$bad"
