cmake_minimum_required(VERSION 3.16)
project(hartcheck VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Conformance tests and traffic analysis for HART field devices")

option(HARTCHECK_TESTS "Build the tests (needs CUnit)" OFF)
option(HARTCHECK_WERROR "Treat warnings in the source as errors" OFF)
option(HARTCHECK_SANITIZE "Build with ASan and UBSan" OFF)
option(HARTCHECK_FUZZ "Build the libFuzzer targets, with ASan and UBSan (needs clang)" OFF)
option(HARTCHECK_LTO "Optimise across files" ON)

if(HARTCHECK_FUZZ)
  set(HARTCHECK_SANITIZE ON)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Libraries.cmake)
include(cmake/Parts.cmake)

foreach(part
    support decoder/wire decoder lua/sandbox
    emulator/device emulator/profile emulator/fault emulator/loop
    reports harness/emulated harness/capture harness/declared harness/link harness/server harness/master
    harness/replay harness/analysis harness/compare harness/clone lua/api harness/runner harness/cli)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${part}/CMakeLists.txt)
    add_subdirectory(${part})
  endif()
endforeach()

include(cmake/Data.cmake)
include(cmake/Install.cmake)

if(HARTCHECK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(HARTCHECK_TESTS OR HARTCHECK_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
