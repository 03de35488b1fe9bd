install(TARGETS hartcheck)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# The program describes itself, so the manual page and the completion cannot go stale.
add_custom_command(OUTPUT hartcheck.1 hartcheck.bash DEPENDS hartcheck
  COMMAND hartcheck help --manual > hartcheck.1
  COMMAND hartcheck help --bash-completion > hartcheck.bash)
add_custom_target(manual ALL DEPENDS hartcheck.1 hartcheck.bash)
install(FILES ${PROJECT_BINARY_DIR}/hartcheck.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/hartcheck.bash RENAME hartcheck
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# libhartcheck is the decoder compiled once more: position independent, and without the link-time
# optimisation that would tie it to this compiler.
file(GLOB_RECURSE decoder_sources CONFIGURE_DEPENDS decoder/*.c)
add_library(libhartcheck STATIC ${decoder_sources})
target_include_directories(libhartcheck PRIVATE decoder decoder/include decoder/wire/include)
set_target_properties(libhartcheck PROPERTIES OUTPUT_NAME hartcheck POSITION_INDEPENDENT_CODE ON
                      INTERPROCEDURAL_OPTIMIZATION OFF EXPORT_COMPILE_COMMANDS OFF)
install(TARGETS libhartcheck)
install(DIRECTORY decoder/include/ decoder/wire/include/ TYPE INCLUDE)

file(RELATIVE_PATH include_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/hartcheck.pc.in hartcheck.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/hartcheck.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "hartcheck maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Tests HART devices over serial modems and HART-IP, decodes and judges\ncaptured traffic, and emulates devices.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
