# A folder is a library, and may use only those that it names, and theirs. A test of the includes holds this.
function(add_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  join_sources(sources ${name})
  add_library(monorun_${name} STATIC ${sources})
  target_include_directories(monorun_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(monorun_${name} PUBLIC ${ARGN})
endfunction()

add_layer(base fmt::fmt)
add_layer(simd monorun_base hwy::hwy)
add_layer(random monorun_simd)
add_layer(estimate monorun_simd)
add_layer(model monorun_estimate)
add_layer(fiber monorun_random monorun_model)
add_layer(web monorun_fiber)
add_layer(equations monorun_random monorun_model)
add_layer(hdf5 monorun_base hdf5::hdf5 hdf5::hdf5_hl MPI::MPI_CXX)
add_layer(input monorun_estimate monorun_hdf5 ZLIB::ZLIB Iconv::Iconv)
add_layer(store monorun_model monorun_hdf5 Threads::Threads)
add_layer(study monorun_store MPI::MPI_CXX)
add_layer(cli monorun_web monorun_equations monorun_study monorun_input Boost::program_options nlohmann_json::nlohmann_json)

target_compile_definitions(monorun_base PUBLIC MONORUN_VERSION="${PROJECT_VERSION}")
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/monorun)
target_compile_definitions(monorun_cli PRIVATE MONORUN_DATA_FROM_BIN="${data_from_bin}"
                           MONORUN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The kernels need fused multiply-add and vectors of a known size. Other processors get Highway's emulation.
target_compile_definitions(monorun_simd PUBLIC HWY_BROKEN_EMU128=0
  "HWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128))")

add_executable(monorun cli/main.cpp)
target_link_libraries(monorun PRIVATE monorun_cli)
set_target_properties(monorun PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The public library is shared and exports only its own functions, so that its users need none of our dependencies' headers.
add_library(monorun_api SHARED api/monorun.cpp)
target_include_directories(monorun_api PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/api>)
target_link_libraries(monorun_api PRIVATE monorun_estimate)
target_link_options(monorun_api PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
set_target_properties(monorun_api PROPERTIES OUTPUT_NAME monorun EXPORT_NAME monorun SOVERSION 0
                      VERSION ${PROJECT_VERSION} CXX_VISIBILITY_PRESET hidden)
add_dependencies(monorun monorun_api)  # so that building the program is enough to install
