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

# Link-time optimization needs the back end's own archiver. CMake would take "hcpp-" for the prefix
# of a cross compiler, and look for hcpp-gcc-ar.
function(_hcpp_find_archiver)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} --version OUTPUT_VARIABLE banner)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -dumpversion OUTPUT_VARIABLE version)
  string(REGEX MATCH "^[0-9]+" major "${version}")
  set(family gcc)
  if(banner MATCHES "clang")
    set(family llvm)
  endif()
  find_program(CMAKE_CXX_COMPILER_AR NAMES ${family}-ar-${major} ${family}-ar)
  find_program(CMAKE_CXX_COMPILER_RANLIB NAMES ${family}-ranlib-${major} ${family}-ranlib)
endfunction()
if(NOT DEFINED CMAKE_CXX_COMPILER_AR)
  _hcpp_find_archiver()
endif()

if(NOT CMAKE_USER_MAKE_RULES_OVERRIDE_CXX)
  set(CMAKE_USER_MAKE_RULES_OVERRIDE_CXX "${CMAKE_CURRENT_LIST_DIR}/rules.cmake")
elseif(HCPP_WATCHES AND NOT CMAKE_USER_MAKE_RULES_OVERRIDE_CXX STREQUAL "${CMAKE_CURRENT_LIST_DIR}/rules.cmake")
  message(STATUS "HCPP_WATCHES needs CMAKE_USER_MAKE_RULES_OVERRIDE_CXX to include ${CMAKE_CURRENT_LIST_DIR}/rules.cmake")
endif()

# So that a project which calls find_package(hcpp) needs no more settings.
set(hcpp_DIR "${CMAKE_CURRENT_LIST_DIR}" CACHE PATH "The folder of hcpp's CMake package")
