find_package(Lua 5.4 EXACT)
if(NOT LUA_FOUND)
  message(FATAL_ERROR "polargen needs Lua 5.4. On Debian and Ubuntu, install liblua5.4-dev.")
endif()
find_path(POLARGEN_AMD_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse)
if(NOT TARGET polargen::amd OR NOT POLARGEN_AMD_INCLUDE_DIR)
  message(FATAL_ERROR "polargen needs SuiteSparse's AMD. On Debian and Ubuntu, install "
    "libsuitesparse-dev.")
endif()
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED) # a library of its own on macOS

file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  ${PROJECT_SOURCE_DIR}/runtime/polargen/*.[ch] ${PROJECT_SOURCE_DIR}/templates/*.in
  ${PROJECT_SOURCE_DIR}/specs/*.lua *.lua *.css *.in python/polargen/_shared/*.py)
list(FILTER embedded EXCLUDE REGEX "^gen/cmake/")
list(TRANSFORM embedded PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE embedded_paths)
add_custom_command(OUTPUT embedded_files.c
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFILES=${embedded}"
    -DOUTPUT=embedded_files.c -P ${CMAKE_CURRENT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS cmake/embed.cmake ${embedded_paths}
  COMMENT "Embedding the runtime, the templates, the prelude and the ready specs"
  VERBATIM)

file(GLOB sources CONFIGURE_DEPENDS */*.c */*/*.c)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/python/compile.c)
add_library(polargen_gen STATIC ${sources} embedded_files.c)
set_target_properties(polargen_gen PROPERTIES C_STANDARD 11 C_VISIBILITY_PRESET hidden)
target_include_directories(polargen_gen PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(polargen_gen SYSTEM PRIVATE ${LUA_INCLUDE_DIR}
  ${POLARGEN_AMD_INCLUDE_DIR})
target_compile_definitions(polargen_gen PUBLIC POLARGEN_VERSION="${PROJECT_VERSION}")
# A bare dl could be a target of the project that this one is part of.
list(TRANSFORM CMAKE_DL_LIBS REPLACE "^([a-z]+)$" "-l\\1" OUTPUT_VARIABLE dl_flags)
target_link_libraries(polargen_gen
  PUBLIC polargen_runtime
  PRIVATE ${LUA_LIBRARIES} Iconv::Iconv Threads::Threads polargen::amd ${dl_flags})
polargen_warnings(polargen_gen)

# `polargen solve` loads a compiled solver into this program, which lends it the whole runtime.
add_executable(polargen main.c $<TARGET_OBJECTS:polargen_runtime>)
add_executable(polargen::polargen ALIAS polargen)
set_target_properties(polargen PROPERTIES
  C_STANDARD 11 ENABLE_EXPORTS ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
target_link_libraries(polargen PRIVATE polargen_gen)
polargen_warnings(polargen)
