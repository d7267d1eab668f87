# What the polargen module needs beside the program: the runtime as a shared library, and the program
# that compiles a spec against it. Both go in libexec/polargen, which the module seeks in the
# folders above its own. So PYTHONPATH=<build>/python imports it without a wheel.

set(polargen_private_dir libexec/polargen)

add_library(polargen_shared SHARED $<TARGET_OBJECTS:polargen_runtime>)
target_link_libraries(polargen_shared PRIVATE polargen::blas polargen::amd -lm)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_link_options(polargen_shared PRIVATE LINKER:--no-as-needed) # only solvers call AMD
endif()

add_executable(polargen_compile gen/python/compile.c)
target_link_libraries(polargen_compile PRIVATE polargen_gen)
polargen_warnings(polargen_compile)

set_target_properties(polargen_shared PROPERTIES OUTPUT_NAME polargen_runtime
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${polargen_private_dir})
set_target_properties(polargen_compile PROPERTIES OUTPUT_NAME polargen-compile C_STANDARD 11
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${polargen_private_dir})

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/gen/python/polargen ${PROJECT_BINARY_DIR}/python/polargen
  SYMBOLIC)
