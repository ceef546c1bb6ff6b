cmake_minimum_required(VERSION 3.20)
# FindHDF5 needs C.
project(monorun VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Diffusion constants from monotone runs, and MPI studies of fiber lay-down")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(MONORUN_PARTS all CACHE STRING "What to build: all; python, for the module and the C++ library; or estimator, for that library")
if(NOT MONORUN_PARTS MATCHES "^(all|python|estimator)$")
  message(FATAL_ERROR "MONORUN_PARTS must be all, python or estimator.")
endif()
option(BUILD_TESTING "Build the tests and benchmarks" ON)
option(MONORUN_WERROR "Treat compiler warnings as errors" OFF)
option(MONORUN_STATIC_HDF5 "Link HDF5's static library if it has one, so that the program starts sooner" ON)
option(MONORUN_JOIN_SOURCES "Compile a layer's files together: a first build is much faster, and one after an edit slower" ON)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)  # the installed program finds libraries that came from modules
# Fusing a * b + c only where the code says so keeps the results the same on every processor.
add_compile_options(-ffp-contract=off -fno-math-errno)
if(SKBUILD)
  add_compile_options(-w)  # pip hides them, and finding them takes time
else()
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow
                      $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>  # GCC 12 reports overlaps in std::string that don't exist
                      $<$<BOOL:${MONORUN_WERROR}>:-Werror>)
endif()

# Position-independent code may otherwise not inline a function that has a name outside its file.
add_compile_options(-fno-semantic-interposition)

# {fmt} checks each format string as it compiles. That takes time, and only developers need it.
if(NOT MONORUN_WERROR)
  add_compile_definitions(FMT_CONSTEVAL=)
endif()

include(scripts/dependencies.cmake)
if(fmt_library STREQUAL fmt::fmt-header-only AND fmt_VERSION VERSION_LESS 10)
  set(fmt_library compiled_fmt)
  add_library(compiled_fmt STATIC scripts/compiled-fmt.cpp)
  target_include_directories(compiled_fmt SYSTEM PUBLIC $<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>)
  target_compile_options(compiled_fmt PRIVATE -O1)
endif()
include(GNUInstallDirs)
include(scripts/join-sources.cmake)
include(scripts/layers.cmake)
add_subdirectory(src)
if(TARGET monorun_python)
  target_compile_options(monorun_python PRIVATE ${cold_options})
endif()
if(SKBUILD)
  include(scripts/wheel.cmake)
else()
  include(scripts/install.cmake)
endif()
if(BUILD_TESTING AND MONORUN_PARTS STREQUAL all)
  enable_testing()
  add_subdirectory(tests)
endif()
