cmake_minimum_required(VERSION 3.20)
set(CMAKE_TOOLCHAIN_FILE ${CMAKE_CURRENT_SOURCE_DIR}/toolchain.cmake CACHE FILEPATH "")
set(CMAKE_BUILD_TYPE MinSizeRel CACHE STRING "")
project(cortex_m4_example LANGUAGES C)

find_package(polargen REQUIRED)
polargen_add_solver(spikes SPEC spikes.lua STANDALONE)

add_executable(firmware main.c board.c)
target_link_libraries(firmware PRIVATE spikes)
target_link_options(firmware PRIVATE -T${CMAKE_CURRENT_SOURCE_DIR}/board.ld)

# The board's output and its exit status reach QEMU by semihosting.
add_custom_target(run
  COMMAND arm-none-eabi-size $<TARGET_FILE:firmware>
  COMMAND qemu-system-arm -machine mps2-an386 -display none -monitor none -serial none
    -icount 0 -semihosting -kernel $<TARGET_FILE:firmware>
  VERBATIM)
