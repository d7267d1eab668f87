cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
project(deblur_example LANGUAGES C)

find_package(polargen REQUIRED)
polargen_add_solver(deblurring SPEC ../../specs/deblurring.lua)

add_executable(deblur main.c picture.c)
target_link_libraries(deblur PRIVATE deblurring m)
