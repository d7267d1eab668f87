cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
project(paper_example LANGUAGES C)

find_package(polargen REQUIRED)
polargen_add_solver(paper_huber SPEC ../../specs/paper_huber.lua)

add_executable(experiment main.c trial.c figure.c)
target_link_libraries(experiment PRIVATE paper_huber m)
