cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
project(dct_example LANGUAGES C)

find_package(polargen REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
polargen_add_solver(denoise SPEC denoise.lua)

add_executable(dct main.c)
target_link_libraries(dct PRIVATE denoise PkgConfig::FFTW m)
