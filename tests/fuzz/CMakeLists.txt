# Each target runs under libFuzzer in the build that ./run makes. In any other it replays the files
# in the folder of its name: seeds, and inputs that once failed.
foreach(target IN ITEMS read spec)
  if(POLARGEN_SANITIZE MATCHES fuzzer)
    add_executable(fuzz_${target} fuzz_${target}.c)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
  else()
    add_executable(fuzz_${target} fuzz_${target}.c replay.c)
    file(GLOB inputs CONFIGURE_DEPENDS ${target}/*)
    add_test(NAME replay_${target} COMMAND fuzz_${target} ${inputs})
  endif()
  target_link_libraries(fuzz_${target} PRIVATE polargen_gen)
  polargen_warnings(fuzz_${target})
endforeach()

polargen_heavy_test(fuzz ${CMAKE_CURRENT_SOURCE_DIR}/run ${CMAKE_CURRENT_BINARY_DIR}/libfuzzer)
