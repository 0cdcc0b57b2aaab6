# Compiles all C++ of a project with hcpp:
#   cmake -B build --toolchain PREFIX/share/hcpp/toolchain.cmake

get_filename_component(CMAKE_CXX_COMPILER "${CMAKE_CURRENT_LIST_DIR}/@BIN@/hcpp-c++" ABSOLUTE)
