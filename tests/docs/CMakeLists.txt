set(runner ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/run_examples.py
  --cmake ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --sanitize=${POLARGEN_SANITIZE})
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md
  ${PROJECT_SOURCE_DIR}/examples/stackloss/README.md)

add_test(NAME docs_examples COMMAND ${runner} ${pages})
polargen_heavy_test(docs_heavy_examples ${runner} --heavy ${pages})
add_test(NAME docs_runner COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_runner.py)
