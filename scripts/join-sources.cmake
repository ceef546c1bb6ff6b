# Compilers and clang-tidy spend most of their time on the same library headers and templates. With
# MONORUN_JOIN_SOURCES, this replaces the sources in the variable `list` by two files that include them: one for the
# vector kernels, and one for the rest, which gets any further arguments as options. A layer's local names must
# therefore differ between its files.
function(join_sources list name)
  if(NOT MONORUN_JOIN_SOURCES)
    return()
  endif()
  set(plain "")
  set(kernels "")
  foreach(source IN LISTS ${list})
    set(line "#include \"${source}\"  // NOLINT(bugprone-suspicious-include)\n")
    file(STRINGS ${source} is_kernel REGEX "^#include <hwy/foreach_target.h>")
    if(is_kernel)
      string(APPEND kernels "${line}")
    else()
      string(APPEND plain "${line}")
    endif()
  endforeach()
  # Clang's analyzer looks into the included files only under this name.
  set(stem ${CMAKE_CURRENT_BINARY_DIR}/UnifiedSource-${name})
  set(joined "")
  if(kernels)
    # Highway includes this file again for each target. Each kernel names itself for that, which must be undone.
    set(itself "#undef HWY_TARGET_INCLUDE\n#define HWY_TARGET_INCLUDE \"${stem}-kernels.cpp\"\n")
    write_joined(${stem}-kernels.cpp "${itself}#include <hwy/foreach_target.h>\n${kernels}${itself}")
  endif()
  if(plain)
    write_joined(${stem}.cpp "${plain}" ${ARGN})
  endif()
  set(${list} ${joined} PARENT_SCOPE)
endfunction()

# Appends the file to the caller's `joined`.
function(write_joined file text)
  file(CONFIGURE OUTPUT ${file} CONTENT "${text}" @ONLY)
  # A file now sees the local names of those before it, and GCC takes it for a header.
  set(options -Wno-shadow)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    list(APPEND options -Wshadow=local -Wno-subobject-linkage)
    list(APPEND options -Wno-maybe-uninitialized)  # false for an std::optional in code inlined from another file
    list(APPEND options --param=ggc-min-heapsize=600000)  # collecting garbage only past 600 MB saves time
  endif()
  set_property(SOURCE ${file} PROPERTY COMPILE_OPTIONS ${options} ${ARGN})
  set(joined ${joined} ${file} PARENT_SCOPE)
endfunction()
