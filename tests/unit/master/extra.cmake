target_sources(unit_master PRIVATE unit/link/scripted_loop.c)
target_include_directories(unit_master PRIVATE unit/link ${PROJECT_SOURCE_DIR}/harness/link)
