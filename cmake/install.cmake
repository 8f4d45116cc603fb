# What `cmake --install` and the Debian package hold.
option(SURELY_INSTALL "Add the rules that install and package surely" ${PROJECT_IS_TOP_LEVEL})
if(NOT SURELY_INSTALL)
  return()
endif()

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Each program writes its own man page and completion, from its table of commands.
foreach(program surely surely-verify)
  if(NOT TARGET ${program})
    continue()
  endif()
  set(generated ${PROJECT_BINARY_DIR}/generated/${program})
  add_custom_command(TARGET ${program} POST_BUILD VERBATIM
    COMMAND ${CMAKE_COMMAND} -E make_directory ${PROJECT_BINARY_DIR}/generated
    COMMAND ${program} --generate man > ${generated}.1
    COMMAND ${program} --generate bash > ${generated}.bash)
  install(TARGETS ${program})
  install(FILES ${generated}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${generated}.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ${program})
endforeach()

install(DIRECTORY data DESTINATION ${CMAKE_INSTALL_DATADIR}/surely)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

# The library, in the order in which its archives are linked.
get_property(archive_targets GLOBAL PROPERTY SURELY_LAYERS)
list(FILTER archive_targets EXCLUDE REGEX "^surely_cli")
list(APPEND archive_targets surely_api)
list(REVERSE archive_targets)
set(archive_folder ${CMAKE_INSTALL_LIBDIR}/surely)
list(TRANSFORM archive_targets REPLACE ".+" "${CMAKE_STATIC_LIBRARY_PREFIX}\\0${CMAKE_STATIC_LIBRARY_SUFFIX}"
  OUTPUT_VARIABLE archives)
get_target_property(arithmetic_libraries surely_arithmetic INTERFACE_LINK_LIBRARIES)
set(config ${PROJECT_BINARY_DIR}/generated/surely-config)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/surely)
configure_package_config_file(cmake/surely-config.cmake.in ${config}.cmake INSTALL_DESTINATION ${config_folder}
  PATH_VARS archive_folder CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(${config}-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS ${archive_targets} ARCHIVE DESTINATION ${archive_folder})
install(DIRECTORY api/include/ TYPE INCLUDE)
install(FILES ${config}.cmake ${config}-version.cmake DESTINATION ${config_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The surely authors")
set(CPACK_PACKAGE_DESCRIPTION "Proves termination, temporal properties and deadlines of probabilistic
programs, with exact values and rigorous enclosures.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Only a program that links the library needs these.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libcalcium-dev, libflint-arb-dev, libflint-dev, libfmt-dev, libsuitesparse-dev")
include(CPack)
