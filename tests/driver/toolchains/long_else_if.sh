#!/bin/sh
# 8,000 else-if branches compile or draw a message, and leave no file behind.
fail() { echo "$*"; exit 1; }
{ echo 'int x; void f(int a) {'; seq 8000 | sed 's/.*/if (a == &) x = &; else/'; echo 'x = 0; }'; } > a.cpp
mkdir tmp
TMPDIR="$PWD/tmp" HCPP_CXX=g++ timeout 120 hcpp-c++ -c a.cpp 2> said; status=$?
[ $status = 0 ] || { [ $status = 1 ] && [ -s said ]; } || fail "hcpp died with status $status and no message"
[ -z "$(ls tmp)" ] || fail "left in TMPDIR: $(ls tmp)"
