# The polargen module, from the build folder and from a wheel. tests/projects runs test_package.py.

set(cache ${CMAKE_CURRENT_BINARY_DIR}/cache)
set(unittest ${CMAKE_COMMAND} -E env POLARGEN_BUILD=${PROJECT_BINARY_DIR}
  CMAKE_COMMAND=${CMAKE_COMMAND} PYTHONDONTWRITEBYTECODE=1 POLARGEN_CACHE_DIR=${cache}
  PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}:${PROJECT_SOURCE_DIR}/tests/projects:${PROJECT_BINARY_DIR}/python
  ${Python3_EXECUTABLE} -m unittest)

polargen_heavy_test(python_module ${unittest} test_module)
polargen_heavy_test(python_entries ${unittest} test_entries)
polargen_heavy_test(python_low_rank ${unittest} test_low_rank)
polargen_heavy_test(python_estimators ${unittest} test_estimators)
polargen_heavy_test(python_wheel ${unittest} test_wheel)
