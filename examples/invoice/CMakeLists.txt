cmake_minimum_required(VERSION 3.21)
project(invoice CXX)

find_package(hcpp REQUIRED)
find_package(Qt6 REQUIRED COMPONENTS Core)

add_executable(hybrid hybrid.cpp)
hcpp_enable(hybrid)

add_executable(qproperty qproperty.cpp)
target_link_libraries(qproperty PRIVATE Qt6::Core)
