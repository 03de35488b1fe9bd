target_include_directories(unit_runner PRIVATE ${PROJECT_SOURCE_DIR}/harness/runner)
