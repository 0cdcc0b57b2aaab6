#!/bin/sh
# Under -Bsymbolic a library shares the runtime, or the link warns, whichever linker is used.
fail() { echo "$*"; exit 1; }
echo 'static int x = 1, y; y := x * 2; int* px() { return &x; } int gy() { return y; }' > lib.cpp
echo 'int* px(); int gy(); int main() { *px() = 4; return gy() != 8; }' > main.cpp
hcpp-c++ -fPIC -c lib.cpp main.cpp || fail "does not compile"
bad=
for ld in bfd gold lld mold; do
    echo 'int main() {}' | "${HCPP_CXX:-c++}" -x c++ - -fuse-ld=$ld -o probe || fail "needs the linker $ld"
    hcpp-c++ -fuse-ld=$ld -shared lib.o -Wl,-Bsymbolic -o libl.so 2> said || fail "$ld does not link"
    hcpp-c++ main.o ./libl.so -o a || fail "the program does not link"
    ./a || [ -s said ] || bad="$bad $ld"
done
[ -z "$bad" ] || fail "under -Bsymbolic the library misses the program's write, with no warning:$bad"
