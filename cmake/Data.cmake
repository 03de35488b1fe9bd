# The Lua files that the program loads. In the build folder they are links into the checkout.
function(hartcheck_data name folder)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/hartcheck)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${PROJECT_BINARY_DIR}/share/hartcheck/${name}
       SYMBOLIC)
  install(DIRECTORY ${folder}/ DESTINATION ${CMAKE_INSTALL_DATADIR}/hartcheck/${name})
endfunction()

hartcheck_data(suites suites)
hartcheck_data(profiles emulator/profiles)
hartcheck_data(faults emulator/faults)
hartcheck_data(lua lua/helpers)
