foreach(name IN ITEMS linear_algebra projections solver recovery)
  polargen_unit_test(runtime_${name} test_${name}.c planted.c)
endforeach()

# The portable back end, which takes the place of the library's in this program.
polargen_unit_test(runtime_portable test_linear_algebra.c planted.c
  ${PROJECT_SOURCE_DIR}/runtime/polargen/dense.c)

add_test(NAME runtime_answers COMMAND ${Python3_EXECUTABLE} -B
  ${CMAKE_CURRENT_SOURCE_DIR}/test_answers.py $<TARGET_FILE:polargen>)
