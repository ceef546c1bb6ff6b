# How a folder of src becomes a library.

# The two libraries only estimate. Built without the program, they leave out the files that run studies. The layers that
# then only put results into words do without the release's -O3, which is slow to compile.
if(NOT MONORUN_PARTS STREQUAL all)
  set(left_out random/normals simd/functions simd/huge_angle task/keys task/optional_axis fiber/integrator fiber/simulate
      web/laying web/measures web/patch web/share web/spectrum web/strands web/vtk web/web web/web_checks)
  set(cold_layers task paths web analysis)
  set(cold_options $<$<CONFIG:Release>:-O1>)
endif()

function(add_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  foreach(stem IN LISTS left_out)
    list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/${stem}.cpp)
  endforeach()
  if(NOT sources)
    add_library(monorun_${name} INTERFACE)
    target_link_libraries(monorun_${name} INTERFACE ${ARGN})
    return()
  endif()
  if(name IN_LIST cold_layers)
    join_sources(sources ${name} ${cold_options})
  else()
    join_sources(sources ${name})
  endif()
  add_library(monorun_${name} STATIC EXCLUDE_FROM_ALL ${sources})
  target_include_directories(monorun_${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(monorun_${name} PUBLIC ${ARGN})
  set_target_properties(monorun_${name} PROPERTIES OPTIMIZE_DEPENDENCIES ON)  # make would build one layer at a time
  # GCC would reorder the interleaved chains of Philox and run out of registers.
  if(name STREQUAL random AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_compile_options(monorun_random PRIVATE -fno-tree-reassoc -fno-tree-ter -fno-schedule-insns2)
  endif()
endfunction()
