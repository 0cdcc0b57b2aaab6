#!/bin/sh
# With a cross compiler as the back end, CMake finds the strip and objcopy of the target.
fail() { echo "$*"; exit 1; }
command -v aarch64-linux-gnu-g++ >/dev/null || { echo "needs g++-aarch64-linux-gnu"; exit 77; }
prefix=$(dirname "$(command -v hcpp-c++)")/..
cat > cross.cmake <<X
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
X
cp cross.cmake with.cmake
echo "include($prefix/share/hcpp/toolchain.cmake)" >> with.cmake
printf 'cmake_minimum_required(VERSION 3.21)\nproject(p CXX)\n' > CMakeLists.txt
unset HCPP_CXX
for name in cross with; do
    cmake -B $name --toolchain "$PWD/$name.cmake" > log || fail "configuring $name failed"
    grep -E '^CMAKE_(AR|STRIP|OBJCOPY):' $name/CMakeCache.txt > $name.tools
done
diff cross.tools with.tools || fail "CMake picked the host's binutils for a cross build"
