# The toolchain file has CMake read this once it has set up C++, which resets the list.
list(APPEND CMAKE_CXX_SOURCE_FILE_EXTENSIONS hcpp)

include("${CMAKE_CURRENT_LIST_DIR}/watches.cmake")
_hcpp_use_watch_set("${CMAKE_CURRENT_LIST_DIR}/@BIN@/hcpp-c++" _hcpp_option)
if(_hcpp_option)
  add_compile_options("${_hcpp_option}")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON CACHE BOOL "hcpp_watches reads compile_commands.json" FORCE)
endif()
