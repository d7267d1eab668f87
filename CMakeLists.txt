cmake_minimum_required(VERSION 3.18)
project(polargen VERSION 0.1.0 LANGUAGES C)

option(POLARGEN_TESTS "Build the tests, which need cmocka" OFF)
option(POLARGEN_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

function(polargen_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wvla
    -Wstrict-prototypes -Wmissing-prototypes $<$<BOOL:${POLARGEN_WERROR}>:-Werror>)
endfunction()

find_package(PkgConfig REQUIRED)
add_subdirectory(runtime)
add_subdirectory(gen)
if(POLARGEN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
