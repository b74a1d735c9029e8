# A user's project. The test copies it out of the source tree, with its two programs.
cmake_minimum_required(VERSION 3.16)
project(consumer C CXX)

find_package(copula REQUIRED)
find_package(copula ${VERSION} EXACT REQUIRED)

add_executable(c_shared reference_c.c)
target_link_libraries(c_shared PRIVATE copula::copula)

add_executable(c_static reference_c.c)
target_link_libraries(c_static PRIVATE copula::copula_static)

add_executable(cpp_shared reference_cpp.cpp)
target_compile_features(cpp_shared PRIVATE cxx_std_17)
target_link_libraries(cpp_shared PRIVATE copula::copula)
