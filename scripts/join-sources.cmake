# Compilers and clang-tidy spend most of their time on the same library headers. With MONORUN_JOIN_SOURCES, this
# replaces the sources in the variable `list` by one file that includes them. A layer's local names must therefore
# differ between its files.
function(join_sources list name)
  if(NOT MONORUN_JOIN_SOURCES)
    return()
  endif()
  foreach(source IN LISTS ${list})
    file(STRINGS ${source} is_kernel REGEX "foreach_target")  # Highway includes such a file several times
    if(is_kernel)
      list(APPEND joined ${source})
    else()
      string(APPEND text "#include \"${source}\"  // NOLINT(bugprone-suspicious-include)\n")
    endif()
  endforeach()
  if(text)
    # Clang's analyzer looks into the included files only under this name.
    set(file ${CMAKE_CURRENT_BINARY_DIR}/UnifiedSource-${name}.cpp)
    file(CONFIGURE OUTPUT ${file} CONTENT "${text}")
    set_source_files_properties(${file} PROPERTIES COMPILE_OPTIONS -Wno-shadow)
    list(APPEND joined ${file})
  endif()
  set(${list} ${joined} PARENT_SCOPE)
endfunction()
