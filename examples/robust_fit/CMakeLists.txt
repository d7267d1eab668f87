cmake_minimum_required(VERSION 3.20)
project(robust_fit_example LANGUAGES C)

find_package(polargen REQUIRED)
polargen_add_solver(robust_fit SPEC robust_fit.lua)

add_executable(fit main.c)
target_link_libraries(fit PRIVATE robust_fit)
