foreach(name IN ITEMS linear_algebra projections solver recovery host pair_cone shift sweeps fold)
  polargen_unit_test(runtime_${name} test_${name}.c planted.c)
endforeach()

# The portable back end, which takes the place of the library's in this program.
polargen_unit_test(runtime_portable test_linear_algebra.c planted.c
  ${PROJECT_SOURCE_DIR}/runtime/polargen/linear/dense.c)
target_compile_options(test_runtime_portable PRIVATE -UPOLARGEN_USE_BLAS)

polargen_unit_test(runtime_sparse test_sparse.c planted.c)
target_link_libraries(test_runtime_sparse PRIVATE polargen::amd)

polargen_add_solver(weak SPEC weak.lua)
polargen_add_solver(sensor SPEC sensor.lua)
polargen_unit_test(runtime_float test_float.c)
target_link_libraries(test_runtime_float PRIVATE weak sensor)

polargen_add_solver(shaped SPEC shaped.lua)
polargen_unit_test(runtime_shapes test_shapes.c)
target_link_libraries(test_runtime_shapes PRIVATE shaped)

polargen_add_solver(surveyed SPEC surveyed.lua)
polargen_unit_test(runtime_row_data test_row_data.c)
target_link_libraries(test_runtime_row_data PRIVATE surveyed)

set(python ${Python3_EXECUTABLE} -B)
foreach(name IN ITEMS answers batches long losses maps outliers ranges weights)
  add_test(NAME runtime_${name} COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py
    $<TARGET_FILE:polargen>)
endforeach()
add_test(NAME runtime_layers COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/test_layers.py)
polargen_heavy_test(runtime_large_sparse ${python} ${CMAKE_CURRENT_SOURCE_DIR}/test_large_sparse.py
  $<TARGET_FILE:polargen>)
polargen_heavy_test(runtime_tall ${python} ${CMAKE_CURRENT_SOURCE_DIR}/test_tall.py
  $<TARGET_FILE:polargen>)
