# The toolchain file has CMake read this once it has set up C++, which resets the list.
list(APPEND CMAKE_CXX_SOURCE_FILE_EXTENSIONS hcpp)
