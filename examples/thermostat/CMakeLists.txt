cmake_minimum_required(VERSION 3.21)
project(thermostat CXX)

find_package(hcpp REQUIRED)
set(CURSES_NEED_NCURSES TRUE)
set(CURSES_NEED_WIDE TRUE)
find_package(Curses REQUIRED)

add_executable(thermostat main.cpp widgets.cpp)
target_include_directories(thermostat PRIVATE ${CURSES_INCLUDE_DIRS})
target_link_libraries(thermostat PRIVATE ${CURSES_LIBRARIES})
# Without this, curses.h defines macros named move, erase and clear.
target_compile_definitions(thermostat PRIVATE NCURSES_NOMACROS)
hcpp_enable(thermostat)
