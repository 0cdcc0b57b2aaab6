#!/bin/sh
# Response files may have a UTF-8 or UTF-16 byte-order mark, as for clang++.
fail() { echo "$*"; exit 1; }
export HCPP_CXX=clang++-19
echo 'int x = VALUE;' > a.cpp
printf '\357\273\277-DVALUE=1 -c a.cpp\n' > bom.rsp
echo '-DVALUE=1 -c a.cpp' | iconv -t UTF-16 > wide.rsp
bad=
for name in bom wide; do
    clang++-19 @$name.rsp || exit 77
    hcpp-c++ @$name.rsp || bad="$bad $name.rsp"
done
[ -z "$bad" ] || fail "misread:$bad"
