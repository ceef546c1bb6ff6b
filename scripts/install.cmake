# What `cmake --install` and `cpack` put where. Every path is relative, so any prefix works.
include(CMakePackageConfigHelpers)
set(data ${CMAKE_INSTALL_DATADIR}/monorun)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/monorun)

install(TARGETS monorun)
install(TARGETS monorun_api EXPORT monorun INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY src/api/monorun TYPE INCLUDE)
install(EXPORT monorun NAMESPACE monorun:: FILE monorunConfig.cmake DESTINATION ${package})
write_basic_package_version_file(monorunConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/monorunConfigVersion.cmake DESTINATION ${package})

install(DIRECTORY config jobs DESTINATION ${data} USE_SOURCE_PERMISSIONS)
install(FILES scripts/report.py scripts/find-python.sh DESTINATION ${data}/scripts)
install(DIRECTORY scripts/monorun DESTINATION ${data}/scripts PATTERN __pycache__ EXCLUDE)
install(FILES scripts/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME monorun)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# With the prefix /usr, this link lets Debian's Python import the module.
file(CREATE_LINK ../../../${data}/scripts/monorun ${PROJECT_BINARY_DIR}/python-link SYMBOLIC)
install(FILES ${PROJECT_BINARY_DIR}/python-link DESTINATION lib/python3/dist-packages RENAME monorun)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The monorun project")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, python3, python3-h5py, python3-matplotlib, python3-numpy")
include(CPack)
