pkg_check_modules(POLARGEN_BLAS REQUIRED IMPORTED_TARGET lapacke openblas)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS polargen/*.c)
add_library(polargen_runtime STATIC ${sources})
set_target_properties(polargen_runtime PROPERTIES
  C_STANDARD 99 C_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
target_include_directories(polargen_runtime PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(polargen_runtime PRIVATE PG_USE_BLAS PG_OPENMP_SIMD)
target_compile_options(polargen_runtime PRIVATE -fopenmp-simd -fno-math-errno -fno-trapping-math)
target_link_libraries(polargen_runtime PUBLIC PkgConfig::POLARGEN_BLAS m)
polargen_warnings(polargen_runtime)
