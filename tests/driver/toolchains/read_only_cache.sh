#!/bin/sh
# With a home that cannot be written, hcpp uses TMPDIR, also if a cache was once made there.
fail() { echo "$*"; exit 1; }
unset HCPP_CACHE_DIR XDG_CACHE_HOME
# Another user must be able to run it.
cp "$(command -v hcpp-c++)" .
PATH=$PWD:$PATH
mkdir home tmp out; chmod 777 tmp out; chmod 755 .
export HOME="$PWD/home" TMPDIR="$PWD/tmp"
echo 'int x, y; y := x; int main() { x = 1; return y - 1; }' > a.cpp
hcpp-c++ -c a.cpp || fail "does not compile"
chmod -R a-w home
as=; [ "$(id -u)" != 0 ] || as="setpriv --reuid=65534 --regid=65534 --clear-groups"
$as ./hcpp-c++ a.o -o out/a; status=$?
chmod -R u+w home
[ $status = 0 ] || fail "a link fails when the cache exists but is read-only"
