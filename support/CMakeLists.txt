hartcheck_part(support)

file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
set_source_files_properties(data.c PROPERTIES COMPILE_DEFINITIONS DATA_FROM_BIN="${data_from_bin}")
target_compile_definitions(support INTERFACE HARTCHECK_VERSION="${PROJECT_VERSION}")
