# Writes the source file OUT with the commit that SOURCE is at, and leaves it alone if it says that already.
set(commit "$Format:%h$")  # `git archive` fills this in
if(commit MATCHES "Format")
  set(commit unknown)
  if(EXISTS ${SOURCE}/.git)
    execute_process(COMMAND git -c safe.directory=${SOURCE} describe --always --dirty=+changes --exclude=* WORKING_DIRECTORY ${SOURCE}
                    OUTPUT_VARIABLE described RESULT_VARIABLE failed OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    if(NOT failed)
      set(commit ${described})
    endif()
  endif()
endif()
file(CONFIGURE OUTPUT ${OUT} CONTENT "namespace monorun {\nextern const char* const source_commit = \"${commit}\";\n}\n")
