cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
project(diffraction_example LANGUAGES C)

find_package(polargen REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
polargen_add_solver(phase_lift SPEC ../../specs/phase_lift.lua)

add_executable(diffraction main.c camera.c specimen.c)
target_link_libraries(diffraction PRIVATE phase_lift PkgConfig::FFTW m)
