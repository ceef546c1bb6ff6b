# A user's project, built against an installed monorun.
cmake_minimum_required(VERSION 3.20)
project(consumer CXX)
find_package(monorun REQUIRED)
add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE monorun::monorun)
