#!/bin/sh
# With HCPP_WHOLE_PROGRAM, a build keeps its own watch set current, and compiles only what an edit affects.
set -e
fail() { echo "$*"; exit 1; }
prefix=$(dirname "$(dirname "$(command -v hcpp-c++)")")
# shellcheck disable=SC2016 # the script expands them
printf '#!/bin/sh\necho "$*" >> %s/calls\nexec g++ "$@"\n' "$PWD" > backend && chmod +x backend
cat > CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.21)
project(app CXX)
set(CMAKE_CXX_STANDARD 17)
add_library(parts STATIC setters.cpp unrelated.cpp)
add_executable(app main.cpp)
target_link_libraries(app parts)
END
echo 'struct P { int a = 0, b = 0; }; extern P p; void set(); void count();' > p.h
echo 'struct Q { int n; } q; void count() { ++q.n; }' > unrelated.cpp
program() { printf '#include "p.h"\nP p; int y; y := p.%s;\nint main() { set(); count(); return y != %s; }\n' "$1" "$2" > main.cpp; }
compiles() { grep -e ' -c ' -e ' -c$' calls | grep -cv -e ' -E ' -e ' -fsyntax-only' || true; }
for generator in Ninja 'Unix Makefiles'; do
    rm -rf build
    program a 7
    printf '#include "p.h"\nvoid set() { p.a = 7; p.b = 8; }\n' > setters.cpp
    cmake -B build -G "$generator" --toolchain "$prefix/share/hcpp/toolchain.cmake" -DHCPP_CXX="$PWD/backend" -DHCPP_WHOLE_PROGRAM=ON
    { cmake --build build && build/app; } || fail "the first build is wrong"
    size=$(nm -S -C build/libparts.a | awk '/T count/ { print $2 }')
    { g++ -c unrelated.cpp && [ "$size" = "$(nm -S -C unrelated.o | awk '/T count/ { print $2 }')" ]; } || fail "unrelated code has barriers"
    sleep 1; : > calls
    { cmake --build build && [ ! -s calls ]; } || fail "a build with no change does work"
    echo 'int more() { return 1; }' >> setters.cpp
    { cmake --build build && [ "$(compiles)" = 1 ]; } || fail "an edit of one plain file compiles $(compiles)"
    sleep 1; : > calls
    program b 8
    { cmake --build build && build/app; } || fail "a new construct needs more than a build"
    [ "$(compiles)" = 2 ] || fail "a new construct that affects 2 files compiles $(compiles)"
done
