cmake_minimum_required(VERSION 3.24)
project(CorrectMap LANGUAGES C CXX)

find_package(PreciQuant 1.0 REQUIRED)
add_executable(correct_map correct_map.cpp)
target_link_libraries(correct_map PRIVATE PreciQuant::PreciQuant)
