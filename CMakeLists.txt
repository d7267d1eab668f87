cmake_minimum_required(VERSION 3.20...3.25)
project(polargen VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "Generator of C solvers from gauge and perspective duals")

option(POLARGEN_TESTS "Build the tests, which need cmocka and Python" OFF)
option(POLARGEN_HEAVY_TESTS "Also run the tests that need cross compilers, MPI, PyPI and the like" OFF)
option(POLARGEN_WERROR "Treat compiler warnings as errors" OFF)
set(POLARGEN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

if(POLARGEN_SANITIZE)
  add_compile_options(-g -fsanitize=${POLARGEN_SANITIZE} -fno-sanitize-recover=all
    -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${POLARGEN_SANITIZE})
endif()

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
