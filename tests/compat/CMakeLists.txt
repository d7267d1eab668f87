# Each folder here is a frozen release. Its test_python.py needs NumPy, and the rest are light.

if(POLARGEN_SANITIZE)
  set(flags "CFLAGS=-g -fsanitize=${POLARGEN_SANITIZE} -fno-sanitize-recover=all")
endif()
set(python ${CMAKE_COMMAND} -E env POLARGEN_BUILD=${PROJECT_BINARY_DIR}
  CMAKE_COMMAND=${CMAKE_COMMAND}
  PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}:${PROJECT_SOURCE_DIR}/tests/projects
  ${flags} ${Python3_EXECUTABLE} -B)

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX REPLACE "(.*)/test_(.*)\\.py" "compat_\\1_\\2" name ${script})
  if(name MATCHES "_python$")
    polargen_heavy_test(${name} ${python} ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  else()
    add_test(NAME ${name} COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  endif()
endforeach()
add_test(NAME compat_comparison COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/test_release.py)
