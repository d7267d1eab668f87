file(GLOB_RECURSE sources CONFIGURE_DEPENDS polargen/*.c)
add_library(polargen_runtime STATIC ${sources})
add_library(polargen::runtime ALIAS polargen_runtime)
set_target_properties(polargen_runtime PROPERTIES
  C_STANDARD 99 C_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
target_include_directories(polargen_runtime PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_compile_definitions(polargen_runtime PRIVATE POLARGEN_USE_BLAS)
target_link_libraries(polargen_runtime PUBLIC polargen::blas -lm)
polargen_optimize(polargen_runtime)
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
  # In a shared object, a small solve otherwise spends a tenth of its time on indirect calls.
  target_compile_options(polargen_runtime PRIVATE -fno-semantic-interposition -fno-plt)
endif()
polargen_warnings(polargen_runtime)
