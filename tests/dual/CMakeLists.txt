polargen_heavy_test(duals ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_duals.py
  $<TARGET_FILE:polargen>)
polargen_heavy_test(row_data ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/test_row_data.py
  $<TARGET_FILE:polargen>)
polargen_heavy_test(several_terms ${Python3_EXECUTABLE}
  ${CMAKE_CURRENT_SOURCE_DIR}/test_several_terms.py $<TARGET_FILE:polargen>)
polargen_heavy_test(signal_duals ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_signals.py
  $<TARGET_FILE:polargen>)
