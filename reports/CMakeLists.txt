hartcheck_part(reports PUBLIC decoder support PkgConfig::jansson)

# The page's style and script become C initialisers, so that a report needs no other file.
foreach(asset page.css page.js)
  file(READ html/${asset} content HEX)
  string(REGEX REPLACE "(..)" "0x\\1," content "${content}")
  file(GENERATE OUTPUT ${asset}.inc CONTENT "${content}0\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS html/${asset})
endforeach()
target_include_directories(reports PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
