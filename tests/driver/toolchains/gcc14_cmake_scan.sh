#!/bin/sh
# The flags that CMake 3.28 and later give g++ 14 for every C++20 file are accepted.
fail() { echo "$*"; exit 1; }
command -v g++-14 >/dev/null || { echo "needs g++-14 on PATH"; exit 77; }
echo 'int x; void f() { x = 1; }' > a.cpp
echo "\$root ." > a.modmap
set -- -std=gnu++20 -MD -MT a.o -MF a.o.d -fmodules-ts -fmodule-mapper=a.modmap -MD -fdeps-format=p1689r5 -x c++ -o a.o -c a.cpp
g++-14 "$@" || { echo "g++-14 alone fails"; exit 77; }
HCPP_CXX=g++-14 hcpp-c++ "$@" || fail "does not compile"
