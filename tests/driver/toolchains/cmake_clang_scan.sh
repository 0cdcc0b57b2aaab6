#!/bin/sh
# The documented toolchain command builds a C++20 project, which CMake 3.28 and later scan for modules.
fail() { echo "$*"; exit 1; }
cmake --version | awk -F"[ .]" 'NR == 1 { exit !($3 > 3 || $4 >= 28) }' || { echo "needs CMake 3.28 or later"; exit 77; }
prefix=$(dirname "$(command -v hcpp-c++)")/..
cat > CMakeLists.txt <<'X'
cmake_minimum_required(VERSION 3.28)
project(p CXX)
set(CMAKE_CXX_STANDARD 20)
add_executable(app a.cpp)
X
echo 'int x, y; y := x; int main() { x = 1; return y - 1; }' > a.cpp
cmake -G Ninja -B b --toolchain "$prefix/share/hcpp/toolchain.cmake" -DHCPP_CXX=clang++-19 > log || fail "configuring failed"
cmake --build b -j1 > log 2>&1 || { grep error log | head -2; fail "does not build"; }
b/app || fail "wrong result"
