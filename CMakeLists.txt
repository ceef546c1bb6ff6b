cmake_minimum_required(VERSION 3.20)
# FindHDF5 needs C.
project(monorun VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Diffusion constants from monotone runs, and MPI studies of fiber lay-down")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(BUILD_TESTING "Build the tests and benchmarks" ON)
option(MONORUN_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)  # the installed program finds libraries that came from modules
# Fusing a * b + c only where the code says so keeps the results the same on every processor.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno
                    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>  # GCC 12 reports overlaps in std::string that don't exist
                    $<$<BOOL:${MONORUN_WERROR}>:-Werror>)

set(HDF5_PREFER_PARALLEL ON)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C HL)
if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)  # the second is HDF5 2.0's name
  message(FATAL_ERROR "This HDF5 has no MPI support. Install libhdf5-openmpi-dev, or load a parallel HDF5 module.")
endif()
find_package(Boost 1.71 REQUIRED COMPONENTS program_options)
find_package(hwy 1.0.3 REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Iconv REQUIRED)
find_package(Threads REQUIRED)

include(GNUInstallDirs)
add_subdirectory(src)
include(scripts/install.cmake)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
