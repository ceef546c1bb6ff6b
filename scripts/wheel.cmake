# What the wheel holds beside the Python files: our library, and those that it needs beyond the C library.
target_link_options(monorun_python PRIVATE -static-libstdc++ -static-libgcc LINKER:--no-undefined)
# The old kind of search path also serves the libraries that those need in turn.
target_link_options(monorun_python PRIVATE LINKER:--disable-new-dtags)
set_target_properties(monorun_python PROPERTIES INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH OFF)
set_target_properties(monorun_api PROPERTIES EXCLUDE_FROM_ALL ON)
install(TARGETS monorun_python DESTINATION monorun)
# libzip needs OpenSSL's libcrypto. A copy of ours could get in the way of the one that Python's ssl needs.
install(CODE [[
  file(GET_RUNTIME_DEPENDENCIES LIBRARIES "$<TARGET_FILE:monorun_python>" RESOLVED_DEPENDENCIES_VAR needed
       PRE_EXCLUDE_REGEXES "^(ld-|lib(c|m|dl|rt|pthread|crypto|gcc_s|stdc[+][+])[.]so)")
  foreach(library IN LISTS needed)
    get_filename_component(name ${library} NAME)
    get_filename_component(content ${library} REALPATH)  # a wheel holds no links
    file(INSTALL ${content} DESTINATION ${CMAKE_INSTALL_PREFIX}/monorun RENAME ${name} TYPE FILE)
  endforeach()
]])
