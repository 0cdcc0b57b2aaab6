cmake_minimum_required(VERSION 3.21)
project(quest CXX)

find_package(hcpp REQUIRED)

add_executable(quest main.cpp hero.cpp)
target_compile_features(quest PRIVATE cxx_std_20)
hcpp_enable(quest)
