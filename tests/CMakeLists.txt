find_package(Boost 1.71 REQUIRED COMPONENTS unit_test_framework)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

set(layers base simd random estimate task fiber web equations ensemble design sensitivity hdf5 input store study slices batch cli)
set(unit_sources support/main.cpp)
foreach(layer IN LISTS layers)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  # A test for each suite, so that the long ones share the cores.
  foreach(source IN LISTS sources)
    file(STRINGS ${source} lines REGEX "^BOOST_[A-Z]+_TEST_SUITE\\(")
    foreach(line IN LISTS lines)
      string(REGEX REPLACE "^[A-Z_]+\\(([a-z0-9_]+).*" "\\1" suite "${line}")
      add_test(NAME unit.${suite} COMMAND unit_tests --run_test=${suite} --report_level=short)
    endforeach()
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
  join_sources(sources ${layer})
  list(APPEND unit_sources ${sources})
endforeach()
add_executable(unit_tests ${unit_sources})
target_include_directories(unit_tests PRIVATE . ${RANDOM123_INCLUDE_DIR})
target_link_libraries(unit_tests PRIVATE monorun_cli Boost::unit_test_framework)
target_compile_options(unit_tests PRIVATE -O1)  # Boost's macros are slow to optimise

add_subdirectory(bench)

# The program with a task of a test's own.
add_executable(small_task integration/small_task.cpp)
target_link_libraries(small_task PRIVATE monorun_cli)

# A test builds this against an installation. Here it is only compiled, for the linter.
add_library(consumer OBJECT integration/consumer/consumer.cpp)
target_link_libraries(consumer PRIVATE monorun_api)

# scripts/fuzz.sh links this with libFuzzer. Here it is only compiled, so that it keeps up with the code.
add_library(fuzz_readers OBJECT fuzz/fuzz_readers.cpp)
target_link_libraries(fuzz_readers PRIVATE monorun_cli)
if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  add_executable(fuzz $<TARGET_OBJECTS:fuzz_readers>)
  target_link_libraries(fuzz PRIVATE monorun_cli -fsanitize=fuzzer)
endif()

foreach(program validate_series validate_tracks vary_hidden_steps)
  add_executable(${program} validation/${program}.cpp)
  target_include_directories(${program} PRIVATE .)
  target_link_libraries(${program} PRIVATE monorun_estimate monorun_random)
endforeach()

execute_process(COMMAND ${PROJECT_SOURCE_DIR}/scripts/find-python.sh pytest h5py matplotlib xarray
                OUTPUT_VARIABLE python OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT python)
  message(WARNING "No Python with pytest, h5py, matplotlib and xarray was found, so the integration tests are left out.")
  return()
endif()
file(GLOB integration_tests CONFIGURE_DEPENDS integration/test_*.py)
foreach(file IN LISTS integration_tests)
  get_filename_component(name ${file} NAME_WE)
  string(REPLACE "test_" "integration." name ${name})
  add_test(NAME ${name} COMMAND ${python} -B -m pytest -q -rs -p no:cacheprovider ${file})
  # A file in which nothing passed and something was skipped counts as skipped.
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200 
                       ENVIRONMENT "MONORUN=$<TARGET_FILE:monorun>"
                       SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
endforeach()
# The longest start first, even in a build that has not timed them yet.
set_tests_properties(integration.wheel integration.docs integration.slurm integration.kill integration.install PROPERTIES COST 200)
