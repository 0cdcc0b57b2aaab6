#!/bin/sh
# -ffile-prefix-map keeps the build folder out of an object.
fail() { echo "$*"; exit 1; }
echo 'int x, y; y := x;' > a.cpp
printf '#include <source_location>\nint x;\nconst char* f() { x = 1; return std::source_location::current().file_name(); }\n' > b.cpp
bad=
hcpp-c++ -ffile-prefix-map="$PWD"=. -c "$PWD/a.cpp" || fail "a.cpp does not compile"
! grep -qF "$PWD" a.o || bad="a construct records the absolute path;"
HCPP_CXX=clang++-19 hcpp-c++ -std=c++20 -ffile-prefix-map="$PWD"=. -c "$PWD/b.cpp" || fail "b.cpp does not compile"
! grep -qF "$PWD" b.o || bad="$bad with clang++, so does source_location in a plain file"
[ -z "$bad" ] || fail "$bad"
