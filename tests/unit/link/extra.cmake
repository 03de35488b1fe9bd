target_include_directories(unit_link PRIVATE ${PROJECT_SOURCE_DIR}/harness/link)
