cmake_minimum_required(VERSION 3.20)
project(user LANGUAGES C)

if(POLARGEN_SOURCE)
  add_subdirectory("${POLARGEN_SOURCE}" polargen)
else()
  find_package(polargen 0.1 REQUIRED)
endif()

function(add_caller name real)
  add_executable(${name} main.c)
  target_compile_definitions(${name} PRIVATE REAL=${real})
  target_compile_options(${name} PRIVATE -std=c99 -pedantic -Wall -Wextra -Werror)
  target_link_libraries(${name} PRIVATE ${name}_solver m)
endfunction()

polargen_add_solver(standalone_solver SPEC in_double.lua STANDALONE)
add_caller(standalone double)
if(POLARGEN_SOURCE)
  return()
endif()

polargen_add_solver(linked_solver SPEC in_double.lua)
add_caller(linked double)

polargen_add_solver(in_float_solver SPEC in_float.lua)
add_caller(in_float float)

polargen_add_solver(float_on_blas_solver STANDALONE SPEC in_float.lua)
target_link_libraries(float_on_blas_solver PRIVATE polargen::blas)
add_caller(float_on_blas float)

polargen_add_solver(grouped SPEC ../specs/group_lasso.lua)
polargen_add_solver(named SPEC ../language/own_params.lua)
polargen_add_solver(plain SPEC "${CMAKE_CURRENT_SOURCE_DIR}/../specs/lasso.lua")
set_target_properties(grouped named plain PROPERTIES POSITION_INDEPENDENT_CODE ON)
add_library(several SHARED several.c)
target_link_libraries(several PRIVATE grouped named plain)

# By hand, from the program's and the runtime's targets.
add_custom_command(OUTPUT by_hand/fit.c
  COMMAND polargen::polargen emit "${CMAKE_CURRENT_SOURCE_DIR}/in_double.lua" -o by_hand VERBATIM)
add_library(manual_solver STATIC by_hand/fit.c)
target_include_directories(manual_solver PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/by_hand")
target_link_libraries(manual_solver PRIVATE polargen::runtime)
add_caller(manual double)
