#!/bin/sh
# libclang parses for the target of the back end, where size_t may be unsigned int.
fail() { echo "$*"; exit 1; }
command -v arm-linux-gnueabihf-g++ >/dev/null || { echo "needs g++-arm-linux-gnueabihf"; exit 77; }
cat > a.cpp <<'X'
#include <string>
using namespace std::literals;
std::string name, greeting;
greeting := "hi "s + name;
X
cat > b.cpp <<'X'
#include <new>
struct S { int v; };
int x;
void f(void* p) { x = (new (p) S{3})->v; }
X
export HCPP_CXX=arm-linux-gnueabihf-g++
hcpp-c++ -c b.cpp 2> said; cat said
hcpp-c++ -c a.cpp || fail 'a constraint with a ""s literal is rejected for 32-bit ARM'
[ ! -s said ] || fail "a write beside a placement new is untracked for 32-bit ARM"
echo 'int main() { name = "you"; return greeting != "hi you"; }' >> a.cpp
hcpp-c++ a.cpp -o a || fail "does not link for 32-bit ARM"
qemu-arm -L /usr/arm-linux-gnueabihf ./a || fail "wrong result"
