pkg_check_modules(cunit REQUIRED IMPORTED_TARGET cunit)
get_property(parts GLOBAL PROPERTY HARTCHECK_PARTS)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

# Test programs sit beside hartcheck, so that they find the same data.
function(hartcheck_test_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE ${parts} m)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

add_library(unit_main OBJECT unit/unit.c)
target_include_directories(unit_main PUBLIC unit)
target_link_libraries(unit_main PUBLIC wire support PkgConfig::cunit)

add_custom_target(unit_tests)
file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit
     unit/*)
foreach(folder ${folders})
  file(GLOB sources CONFIGURE_DEPENDS unit/${folder}/*.c)
  if(sources)
    hartcheck_test_program(unit_${folder} ${sources})
    target_link_libraries(unit_${folder} PRIVATE unit_main PkgConfig::cunit)
    add_dependencies(unit_tests unit_${folder})
    add_test(NAME unit/${folder} COMMAND unit_${folder} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    # A folder that needs more, such as a part's private headers, says so in this file.
    include(${CMAKE_CURRENT_SOURCE_DIR}/unit/${folder}/extra.cmake OPTIONAL)
  endif()
endforeach()

file(GLOB tools CONFIGURE_DEPENDS tools/*.c)
foreach(source ${tools})
  get_filename_component(name ${source} NAME_WE)
  hartcheck_test_program(${name} ${source})
  include(${CMAKE_CURRENT_SOURCE_DIR}/tools/${name}.cmake OPTIONAL)
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS e2e/*.sh)
list(FILTER scripts EXCLUDE REGEX "/lib[^/]*\\.sh$")
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME e2e/${name} COMMAND bash ${script})
  set_tests_properties(e2e/${name} PROPERTIES
    ENVIRONMENT BUILD=${PROJECT_BINARY_DIR} SKIP_RETURN_CODE 77 TIMEOUT 900)
endforeach()

# Users build this against the installed library; here it is only kept compiling.
add_library(library_example OBJECT ${PROJECT_SOURCE_DIR}/docs/examples/decode_frame.c)
target_link_libraries(library_example PRIVATE decoder)
