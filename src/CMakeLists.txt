# A folder is a library, and may use only those that it names, and theirs. A test of the includes holds this.
add_layer(base ${fmt_library})
add_layer(simd monorun_base hwy::hwy)
add_layer(random monorun_simd)
add_layer(estimate monorun_simd)
target_compile_definitions(monorun_base PUBLIC MONORUN_VERSION="${PROJECT_VERSION}")
# The kernels need fused multiply-add and vectors of a known size. Other processors get Highway's emulation.
target_compile_definitions(monorun_simd PUBLIC HWY_BROKEN_EMU128=0
  "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128))")

# The two libraries are shared and export only their own functions, so that their users need none of our dependencies' headers.
function(add_shared_library name source layer)
  add_library(${name} SHARED ${source})
  target_link_libraries(${name} PRIVATE ${layer})
  target_link_options(${name} PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
  set_target_properties(${name} PROPERTIES CXX_VISIBILITY_PRESET hidden)
endfunction()

add_shared_library(monorun_api api/monorun.cpp monorun_estimate)
target_include_directories(monorun_api PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/api>)
set_target_properties(monorun_api PROPERTIES OUTPUT_NAME monorun EXPORT_NAME monorun SOVERSION 0 VERSION ${PROJECT_VERSION})
if(MONORUN_PARTS STREQUAL estimator)
  return()
endif()

add_layer(task monorun_base)
add_layer(paths monorun_task monorun_estimate)
add_layer(fiber monorun_random monorun_paths)
add_layer(web monorun_fiber)
add_layer(input monorun_estimate ${input_libraries})
add_layer(analysis monorun_web monorun_input nlohmann_json::nlohmann_json)
add_shared_library(monorun_python "python/entry.cpp;python/given_columns.cpp" monorun_analysis)
set_target_properties(monorun_python PROPERTIES OUTPUT_NAME monorun-python LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(MONORUN_PARTS STREQUAL python)
  return()
endif()

add_layer(equations monorun_random monorun_paths)
add_layer(ensemble monorun_equations)
add_layer(tasks monorun_ensemble monorun_web)
add_layer(design monorun_equations monorun_input Boost::headers)
add_layer(sensitivity monorun_task)
add_layer(hdf5 monorun_base hdf5::hdf5 hdf5::hdf5_hl MPI::MPI_CXX)
add_layer(hdf5_input monorun_input monorun_hdf5)
add_layer(store monorun_task monorun_hdf5 Threads::Threads)
add_layer(study monorun_store monorun_simd MPI::MPI_CXX)
add_layer(slices monorun_study monorun_design)
add_layer(cli monorun_analysis monorun_tasks monorun_slices monorun_sensitivity monorun_study monorun_hdf5_input Boost::program_options)
# Each build asks for the commit, and compiles one line if it has changed. Linters read the file before any build.
set(commit_source ${CMAKE_CURRENT_BINARY_DIR}/commit.cpp)
set(write_commit ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUT=${commit_source} -P ${PROJECT_SOURCE_DIR}/scripts/write-commit.cmake)
execute_process(COMMAND ${write_commit})
add_custom_target(find_commit COMMAND ${write_commit} BYPRODUCTS ${commit_source})
target_sources(monorun_cli PRIVATE ${commit_source})
add_dependencies(monorun_cli find_commit)
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/monorun)
target_compile_definitions(monorun_cli PRIVATE MONORUN_DATA_FROM_BIN="${data_from_bin}"
                           MONORUN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_executable(monorun cli/main.cpp)
target_link_libraries(monorun PRIVATE monorun_cli)
target_link_options(monorun PRIVATE LINKER:--as-needed)
set_target_properties(monorun PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(monorun monorun_api monorun_python)  # so that building the program is enough to install
