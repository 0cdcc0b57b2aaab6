#!/bin/sh
# configure scripts test a flag by compiling with -Werror. The answer is that of the back end.
fail() { echo "$*"; exit 1; }
export HCPP_CXX=clang++-19
echo 'int main() {}' > a.cpp
echo 'int x; void f() { x = 1; }' >> a.cpp
for flags in "-Werror --param ssp=1" "-Werror --param ssp=1 -c" "-Werror -lm -c" "-Werror -lm" "-Wl,-z,now -c" \
    "-Werror -stdlib=libstdc++ -c" "-Werror -fno-such-flag" "-Werror -Wno-such-warning -c"; do
    # shellcheck disable=SC2086 # several words
    { alone=$(clang++-19 $flags a.cpp -o a 2>&1; echo $?); ours=$(hcpp-c++ $flags a.cpp -o a 2>&1; echo $?); }
    [ "$alone" = "$ours" ] || fail "with $flags, clang++ says '$alone', and hcpp-c++ '$ours'"
done
