# Compiles chosen targets with hcpp, which takes the project's own C++ compiler as its back end:
#   find_package(hcpp REQUIRED)
#   hcpp_enable(app)

if(CMAKE_VERSION VERSION_LESS 3.21)
  set(hcpp_FOUND FALSE)
  set(hcpp_NOT_FOUND_MESSAGE "hcpp_enable needs CMake 3.21 or later; use hcpp's toolchain file instead.")
  return()
endif()

cmake_policy(PUSH)
cmake_policy(VERSION 3.21)

get_filename_component(HCPP_COMPILER "${CMAKE_CURRENT_LIST_DIR}/@BIN@/hcpp-c++" ABSOLUTE)
set_property(GLOBAL PROPERTY _HCPP_COMPILER "${HCPP_COMPILER}")

include("${CMAKE_CURRENT_LIST_DIR}/watches.cmake")

# CMake 3.28 scans C++20 files for modules, with no launcher. The scan must still find <hcpp.h> and take hcpp's flags.
if(CMAKE_CXX_SCANDEP_SOURCE AND NOT CMAKE_CXX_COMPILER MATCHES "hcpp-c\\+\\+$" AND NOT _HCPP_SCANS)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    string(PREPEND CMAKE_CXX_SCANDEP_SOURCE "\"${HCPP_COMPILER}\" --hcpp-cxx ")
  else()
    string(REPLACE "${CMAKE_CXX_COMPILER_CLANG_SCAN_DEPS}" "${CMAKE_CURRENT_LIST_DIR}/clang-scan-deps"
           CMAKE_CXX_SCANDEP_SOURCE "${CMAKE_CXX_SCANDEP_SOURCE}")
  endif()
  set(_HCPP_SCANS TRUE)
endif()

function(hcpp_enable)
  foreach(target IN LISTS ARGN)
    if(NOT TARGET ${target})
      message(FATAL_ERROR "hcpp_enable: '${target}' is not a target.")
    endif()
    get_target_property(type ${target} TYPE)
    if(NOT type MATCHES "^(EXECUTABLE|(STATIC|SHARED|MODULE|OBJECT)_LIBRARY)$")
      message(FATAL_ERROR "hcpp_enable: '${target}' compiles nothing. Enable the targets that use it.")
    endif()
    target_compile_features(${target} PRIVATE cxx_std_17)
  endforeach()

  # With the toolchain file, every target has hcpp already.
  if(CMAKE_CXX_COMPILER MATCHES "hcpp-c\\+\\+$")
    return()
  endif()
  get_property(enabled GLOBAL PROPERTY _HCPP_TARGETS)
  if(NOT enabled)
    # Sources, launchers and dependent targets may yet be added.
    cmake_language(DEFER DIRECTORY "${CMAKE_SOURCE_DIR}" CALL _hcpp_convert_project)
  endif()
  set_property(GLOBAL APPEND PROPERTY _HCPP_TARGETS ${ARGN})
endfunction()

function(_hcpp_convert_project)
  get_property(hcpp GLOBAL PROPERTY _HCPP_COMPILER)
  get_property(targets GLOBAL PROPERTY _HCPP_TARGETS)
  list(REMOVE_DUPLICATES targets)
  _hcpp_use_watch_set("${hcpp}" option)
  foreach(target IN LISTS targets)
    _hcpp_convert_compiles(${target} "${hcpp}")
    if(option)
      target_compile_options(${target} PRIVATE "${option}")
      set_property(TARGET ${target} PROPERTY EXPORT_COMPILE_COMMANDS ON)
    endif()
  endforeach()
  _hcpp_convert_links("${CMAKE_SOURCE_DIR}" "${hcpp}")
  if(HCPP_WHOLE_PROGRAM)
    _hcpp_keep_watch_set("${hcpp}" ${targets})
  endif()
endfunction()

# CMake puts the compiler after its launcher, where it becomes the value of --hcpp-cxx.
function(_hcpp_convert_compiles target hcpp)
  set(launcher "${hcpp}" --hcpp-cxx)
  get_property(earlier TARGET ${target} PROPERTY CXX_COMPILER_LAUNCHER)
  if(earlier)
    # A launcher such as ccache moves inside, and sees the generated C++.
    list(TRANSFORM earlier REPLACE "([^-+./0-9=A-Z_a-z])" "\\\\\\1")
    list(JOIN earlier " " earlier)
    list(PREPEND launcher env "HCPP_LAUNCHER=${earlier}")
  endif()
  set_property(TARGET ${target} PROPERTY CXX_COMPILER_LAUNCHER ${launcher})

  get_target_property(folder ${target} SOURCE_DIR)
  # The rule for scanning holds only in the folder that found hcpp, and below.
  get_directory_property(scans DIRECTORY "${folder}" DEFINITION _HCPP_SCANS)
  if(NOT scans)
    set_property(TARGET ${target} PROPERTY CXX_SCAN_FOR_MODULES OFF)
  endif()

  get_property(sources TARGET ${target} PROPERTY SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.hcpp$")
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY "${folder}")
    set_property(SOURCE "${source}" TARGET_DIRECTORY ${target} PROPERTY LANGUAGE CXX)
  endforeach()
endfunction()

# Any program or library may link an enabled target, and then needs the runtime. One that does not
# takes nothing from it.
function(_hcpp_convert_links folder hcpp)
  get_property(targets DIRECTORY "${folder}" PROPERTY BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(type MATCHES "^(EXECUTABLE|SHARED_LIBRARY|MODULE_LIBRARY)$")
      set_property(TARGET ${target} APPEND PROPERTY CXX_LINKER_LAUNCHER "${hcpp}" --hcpp-cxx)
    endif()
  endforeach()
  get_property(children DIRECTORY "${folder}" PROPERTY SUBDIRECTORIES)
  foreach(child IN LISTS children)
    _hcpp_convert_links("${child}" "${hcpp}")
  endforeach()
endfunction()

cmake_policy(POP)
