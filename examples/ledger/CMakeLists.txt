cmake_minimum_required(VERSION 3.21)
project(ledger CXX)

find_package(hcpp REQUIRED)
find_package(Qt6 REQUIRED COMPONENTS Widgets Test)

add_library(window STATIC records.cpp window.cpp)
target_link_libraries(window PUBLIC Qt6::Widgets)

add_executable(ledger main.cpp)
target_link_libraries(ledger PRIVATE window)

add_executable(walkthrough walkthrough.cpp)
target_link_libraries(walkthrough PRIVATE window Qt6::Test)

foreach(target window ledger walkthrough)
    hcpp_enable(${target})
endforeach()
