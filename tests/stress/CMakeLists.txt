set(stress ${CMAKE_COMMAND} -E env POLARGEN_CACHE_DIR=${CMAKE_CURRENT_BINARY_DIR}/cache
  ${Python3_EXECUTABLE} -B)
polargen_heavy_test(stress_catalogue ${stress} ${CMAKE_CURRENT_SOURCE_DIR}/run.py
  $<TARGET_FILE:polargen> ci-catalogue)
polargen_heavy_test(stress_wide ${stress} ${CMAKE_CURRENT_SOURCE_DIR}/run.py
  $<TARGET_FILE:polargen> ci-wide --max-iterations 20000)
polargen_heavy_test(stress_judge ${stress} ${CMAKE_CURRENT_SOURCE_DIR}/test_judge.py)
polargen_heavy_test(stress_draws ${stress} ${CMAKE_CURRENT_SOURCE_DIR}/test_draws.py)
polargen_heavy_test(stress_invented ${stress} ${CMAKE_CURRENT_SOURCE_DIR}/invented.py
  $<TARGET_FILE:polargen> --first 20 --count 40)
polargen_heavy_test(stress_composed ${stress} ${CMAKE_CURRENT_SOURCE_DIR}/composed.py
  $<TARGET_FILE:polargen> 0-25 38 42 64 67)
polargen_heavy_test(stress_low_rank ${stress} ${CMAKE_CURRENT_SOURCE_DIR}/low_rank.py
  $<TARGET_FILE:polargen> 0-15)
polargen_heavy_test(stress_small ${stress} ${CMAKE_CURRENT_SOURCE_DIR}/small.py
  $<TARGET_FILE:polargen> --count 12)
polargen_heavy_test(stress_signals ${stress} ${CMAKE_CURRENT_SOURCE_DIR}/composed.py
  $<TARGET_FILE:polargen> --family signals 0-9 123)
