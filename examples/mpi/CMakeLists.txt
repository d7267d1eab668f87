cmake_minimum_required(VERSION 3.20)
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
project(mpi_example LANGUAGES C)

find_package(polargen REQUIRED)
find_package(MPI REQUIRED)
polargen_add_solver(spread SPEC spread.lua)

add_executable(spread_fit main.c columns.c)
target_link_libraries(spread_fit PRIVATE spread MPI::MPI_C)
