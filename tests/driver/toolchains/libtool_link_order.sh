#!/bin/sh
# A link may drop the system libraries and name them itself, as libtool's do.
fail() { echo "$*"; exit 1; }
export HCPP_CXX=g++
echo 'int x = 1, y; y := x * 2;' > a.cpp
hcpp-c++ -fPIC -c a.cpp || fail "does not compile"
f() { g++ -print-file-name="$1"; }
hcpp-c++ -shared -nostdlib "$(f crti.o)" "$(f crtbeginS.o)" a.o -lstdc++ -lm -lgcc_s -lc -lgcc_s \
    "$(f crtendS.o)" "$(f crtn.o)" -Wl,--no-undefined -o liba.so 2> said ||
    { tail -2 said; fail "the runtime comes after the libraries that it needs"; }
