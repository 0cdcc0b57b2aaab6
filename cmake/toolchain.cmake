# Compiles all C++ of a project with hcpp:
#   cmake -B build --toolchain PREFIX/share/hcpp/toolchain.cmake

# Like CXX, the back end is chosen once: CMake picks its flags to suit it.
if(NOT DEFINED HCPP_CXX)
  set(HCPP_CXX "$ENV{HCPP_CXX}" CACHE STRING "The compiler behind hcpp-c++")
  if(CMAKE_CXX_COMPILER AND NOT CMAKE_CXX_COMPILER MATCHES "hcpp-c\\+\\+")
    set_property(CACHE HCPP_CXX PROPERTY VALUE "${CMAKE_CXX_COMPILER}")
  endif()
endif()
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES HCPP_CXX)

get_filename_component(CMAKE_CXX_COMPILER "${CMAKE_CURRENT_LIST_DIR}/@BIN@/hcpp-c++" ABSOLUTE)
if(HCPP_CXX MATCHES "^[-+./0-9A-Z_a-z]+$")
  list(APPEND CMAKE_CXX_COMPILER "--hcpp-cxx=${HCPP_CXX}")
elseif(HCPP_CXX AND NOT HCPP_CXX STREQUAL "$ENV{HCPP_CXX}")
  # CMake pastes a compiler's arguments into commands unquoted.
  message(FATAL_ERROR "CMake cannot record the back end '${HCPP_CXX}'. "
                      "Keep HCPP_CXX set to it in the environment, or use a path without special characters.")
endif()

# CMake looks for binutils by the compiler's name and place, and would take "hcpp-" for the prefix of a cross compiler.
function(_hcpp_find_tools)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} --version OUTPUT_VARIABLE banner)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -dumpversion OUTPUT_VARIABLE version)
  string(REGEX MATCH "^[0-9]+" major "${version}")
  set(prefix "")
  get_filename_component(name "${HCPP_CXX}" NAME)
  if(name MATCHES "^(.+-)(clang|[gc])\\+\\+")
    set(prefix "${CMAKE_MATCH_1}")
  elseif(banner MATCHES "clang" AND CMAKE_CXX_COMPILER_TARGET)
    set(prefix "${CMAKE_CXX_COMPILER_TARGET}-")
  endif()
  set(_CMAKE_TOOLCHAIN_PREFIX "${prefix}" PARENT_SCOPE)
  get_filename_component(path "${HCPP_CXX}" PROGRAM)
  get_filename_component(folder "${path}" DIRECTORY)
  set(_CMAKE_TOOLCHAIN_LOCATION "${folder}" PARENT_SCOPE)

  # Link-time optimization needs the back end's own archiver.
  set(family ${prefix}gcc)
  if(banner MATCHES "clang")
    set(family llvm)
  endif()
  foreach(tool IN ITEMS ar ranlib)
    string(TOUPPER ${tool} variable)
    find_program(CMAKE_CXX_COMPILER_${variable} NAMES ${family}-${tool}-${major} ${family}-${tool} HINTS "${folder}"
                 NO_CMAKE_FIND_ROOT_PATH)
  endforeach()
endfunction()
if(NOT DEFINED CMAKE_CXX_COMPILER_AR)
  _hcpp_find_tools()
endif()

# CMake 3.28 scans C++20 files for modules. This link gives clang's scanner the command that the back end would get.
set(CMAKE_CXX_COMPILER_CLANG_SCAN_DEPS "${CMAKE_CURRENT_LIST_DIR}/clang-scan-deps")

if(NOT CMAKE_USER_MAKE_RULES_OVERRIDE_CXX)
  set(CMAKE_USER_MAKE_RULES_OVERRIDE_CXX "${CMAKE_CURRENT_LIST_DIR}/rules.cmake")
elseif((HCPP_WATCHES OR HCPP_WHOLE_PROGRAM) AND NOT CMAKE_USER_MAKE_RULES_OVERRIDE_CXX STREQUAL "${CMAKE_CURRENT_LIST_DIR}/rules.cmake")
  message(STATUS "A watch set needs CMAKE_USER_MAKE_RULES_OVERRIDE_CXX to include ${CMAKE_CURRENT_LIST_DIR}/rules.cmake")
endif()

# So that a project which calls find_package(hcpp) needs no more settings.
set(hcpp_DIR "${CMAKE_CURRENT_LIST_DIR}" CACHE PATH "The folder of hcpp's CMake package")
