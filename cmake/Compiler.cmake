set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")

# libpcap's headers need the BSD type names, which _DEFAULT_SOURCE brings.
add_compile_definitions(_XOPEN_SOURCE=700 _DEFAULT_SOURCE _FILE_OFFSET_BITS=64)

set(HARTCHECK_WARNINGS -Wall -Wextra -Wconversion)
if(HARTCHECK_WERROR)
  list(APPEND HARTCHECK_WARNINGS -Werror)
endif()

if(HARTCHECK_SANITIZE)
  set(CMAKE_C_FLAGS_RELEASE "-O1 -g")
  # UBSan's instrumentation hides value ranges from GCC, which then warns of sound conversions.
  list(REMOVE_ITEM HARTCHECK_WARNINGS -Wconversion)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -fno-omit-frame-pointer)
  add_link_options(${sanitizers})
elseif(HARTCHECK_LTO)
  include(CheckIPOSupported)
  check_ipo_supported(RESULT CMAKE_INTERPROCEDURAL_OPTIMIZATION)
endif()
