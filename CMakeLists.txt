cmake_minimum_required(VERSION 3.20)
# FindHDF5 needs C.
project(monorun VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Diffusion constants from monotone runs, and MPI studies of fiber lay-down")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(BUILD_TESTING "Build the tests and benchmarks" ON)
option(MONORUN_WERROR "Treat compiler warnings as errors" OFF)
option(MONORUN_JOIN_SOURCES "Compile each layer as one file, which is faster from cold" OFF)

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

if(POLICY CMP0167)
  cmake_policy(SET CMP0167 NEW)  # Boost's own package, as CMake 3.30 dropped its module
endif()
set(HDF5_PREFER_PARALLEL ON)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(HDF5 REQUIRED COMPONENTS C HL)  # asked for a version, HDF5's own package would refuse all later series
if(HDF5_VERSION AND HDF5_VERSION VERSION_LESS 1.10.7)
  message(FATAL_ERROR "HDF5 ${HDF5_VERSION} is too old. Load or install 1.10.7 or later.")
endif()
# HDF5 2.0 renamed its variable, and CMake 3 may set neither for it, so the header is asked too.
include(CheckSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES hdf5::hdf5)
unset(MONORUN_HDF5_HAS_MPI CACHE)
check_symbol_exists(H5_HAVE_PARALLEL H5pubconf.h MONORUN_HDF5_HAS_MPI)
unset(CMAKE_REQUIRED_LIBRARIES)
if(NOT MONORUN_HDF5_HAS_MPI AND NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)
  message(FATAL_ERROR "This HDF5 has no MPI support. Install libhdf5-openmpi-dev, or load a parallel HDF5 module.")
endif()
find_package(Boost 1.71 REQUIRED COMPONENTS program_options)
find_package(hwy 1.0.3 REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(ZLIB REQUIRED)
# In a shared prefix such as conda's, GNU libiconv's header hides the C library's, which CMake does not notice.
set(CMAKE_REQUIRED_LIBRARIES hdf5::hdf5 MPI::MPI_CXX hwy::hwy fmt::fmt ZLIB::ZLIB)
include(CheckCXXSourceCompiles)
check_cxx_source_compiles("#include <iconv.h>\nint main() { return iconv_close(nullptr); }" Iconv_IS_BUILT_IN)
unset(CMAKE_REQUIRED_LIBRARIES)
find_package(Iconv REQUIRED)
find_package(Threads REQUIRED)

include(GNUInstallDirs)
include(scripts/join-sources.cmake)
add_subdirectory(src)
include(scripts/install.cmake)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
