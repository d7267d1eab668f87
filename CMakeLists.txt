cmake_minimum_required(VERSION 3.20...3.25)
project(polargen VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "Generator of C solvers from gauge and perspective duals")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" polargen_is_top_level)
string(COMPARE EQUAL "${SKBUILD_PROJECT_NAME}" polargen polargen_is_wheel)
option(POLARGEN_INSTALL "Add the rules for installation" ${polargen_is_top_level})
option(POLARGEN_TESTS "Build the tests, which need cmocka and Python" OFF)
option(POLARGEN_HEAVY_TESTS "Also run the tests that need cross compilers, MPI or PyPI" OFF)
option(POLARGEN_WERROR "Treat compiler warnings as errors" OFF)
set(POLARGEN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(polargen_is_top_level)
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
  if(polargen_is_top_level)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wvla
      -Wstrict-prototypes -Wmissing-prototypes $<$<BOOL:${POLARGEN_WERROR}>:-Werror>)
  endif()
endfunction()

include(gen/cmake/polargenBlas.cmake)
include(gen/cmake/polargenAmd.cmake)
include(gen/cmake/polargenAddSolver.cmake)

# A project that brings its own polargen, as a cross build must, wants at most the runtime.
if(POLARGEN_EXECUTABLE AND NOT polargen_is_top_level)
  if(TARGET polargen::blas)
    add_subdirectory(runtime EXCLUDE_FROM_ALL)
  endif()
  return()
endif()

if(CMAKE_CROSSCOMPILING AND NOT polargen_is_top_level)
  message(FATAL_ERROR "A cross build needs a polargen that runs on this machine. Build or install "
    "one, and name it with -DPOLARGEN_EXECUTABLE=<path>.")
endif()
if(NOT TARGET polargen::blas)
  message(FATAL_ERROR "polargen needs CBLAS and LAPACKE. On Debian and Ubuntu, install "
    "libopenblas-dev and liblapacke-dev.")
endif()

add_subdirectory(runtime)
add_subdirectory(gen)
if(polargen_is_wheel OR POLARGEN_HEAVY_TESTS)
  include(gen/cmake/python.cmake)
endif()
if(POLARGEN_INSTALL)
  include(gen/cmake/install.cmake)
endif()
if(POLARGEN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
