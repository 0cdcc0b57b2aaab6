#!/bin/sh
# A plug-in without constructs unloads on dlclose, as it does with g++ alone.
fail() { echo "$*"; exit 1; }
export HCPP_CXX=g++
echo 'int n; extern "C" void bump() { ++n; }' > p.cpp
cat > host.cpp <<'X'
#include <dlfcn.h>
int main() {
    dlclose(dlopen("./p.so", RTLD_NOW));
    return dlopen("./p.so", RTLD_NOW | RTLD_NOLOAD) != nullptr;
}
X
g++ host.cpp -o host && g++ -shared -fPIC p.cpp -o p.so && ./host || exit 77
hcpp-c++ -shared -fPIC p.cpp -o p.so || fail "does not build"
./host || fail "the plug-in stays loaded after dlclose, so a host cannot reload it"
