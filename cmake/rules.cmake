# The toolchain file has CMake read this once it has set up C++, which resets the list.
list(APPEND CMAKE_CXX_SOURCE_FILE_EXTENSIONS hcpp)

include("${CMAKE_CURRENT_LIST_DIR}/watches.cmake")
_hcpp_use_watch_set("${CMAKE_CURRENT_LIST_DIR}/@BIN@/hcpp-c++" _hcpp_option)
get_property(_hcpp_is_deferred GLOBAL PROPERTY _HCPP_KEEPS_SET SET)
if(HCPP_WHOLE_PROGRAM AND NOT _hcpp_is_deferred)
  set_property(GLOBAL PROPERTY _HCPP_KEEPS_SET TRUE)
  cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [==[${CMAKE_SOURCE_DIR}]==]
                            CALL _hcpp_keep_watch_set [==[${CMAKE_CURRENT_LIST_DIR}/@BIN@/hcpp-c++]==])")
elseif(_hcpp_option)
  add_compile_options("${_hcpp_option}")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON CACHE BOOL "hcpp_watches reads compile_commands.json" FORCE)
endif()
