# How a folder of src becomes a library.
function(add_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  join_sources(sources ${name})
  add_library(monorun_${name} STATIC EXCLUDE_FROM_ALL ${sources})
  target_include_directories(monorun_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(monorun_${name} PUBLIC ${ARGN})
  # GCC would reorder the interleaved chains of Philox and run out of registers. clang-tidy, which reads the joined
  # build, does not know these flags.
  if(name STREQUAL random AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT MONORUN_JOIN_SOURCES)
    target_compile_options(monorun_random PRIVATE -fno-tree-reassoc -fno-tree-ter -fno-schedule-insns2)
  endif()
endfunction()
