polargen_unit_test(expressions test_expressions.c scratch.c)
polargen_unit_test(refusals test_refusals.c scratch.c)
polargen_unit_test(inputs test_inputs.c scratch.c)
polargen_unit_test(sandbox test_sandbox.c scratch.c)
polargen_unit_test(derivations test_derivations.c scratch.c)

polargen_unit_test(elementary test_elementary.c)
polargen_unit_test(elementary_float test_elementary.c)
target_compile_definitions(test_elementary_float PRIVATE PG_FLOAT)

# This one compiles kernels and loads them, so it lends them the whole runtime.
polargen_unit_test(kernels test_kernels.c subjects.c compiled.c identities.c definitions.c
  printed.c examples.c scratch.c $<TARGET_OBJECTS:polargen_runtime>)
set_target_properties(test_kernels PROPERTIES ENABLE_EXPORTS ON)
target_link_libraries(test_kernels PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(test_kernels PRIVATE
  TEST_COMPILER="${CMAKE_C_COMPILER}" TEST_RUNTIME="${PROJECT_SOURCE_DIR}/runtime")

set(script ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_specs.py $<TARGET_FILE:polargen>)
add_test(NAME specs COMMAND ${script} ${CMAKE_C_COMPILER} Specs)
polargen_heavy_test(specs_clang ${script} clang Specs.test_float_kernels_compile_cleanly)
polargen_heavy_test(specs_latex ${script} ${CMAKE_C_COMPILER} Latex)

add_test(NAME layers COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_layers.py)
