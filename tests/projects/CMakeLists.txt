# Each test builds projects of its own in a temporary folder, as a user would.

if(POLARGEN_SANITIZE)
  set(flags "CFLAGS=-g -fsanitize=${POLARGEN_SANITIZE} -fno-sanitize-recover=all")
endif()
set(unittest ${CMAKE_COMMAND} -E env POLARGEN_BUILD=${PROJECT_BINARY_DIR}
  CMAKE_COMMAND=${CMAKE_COMMAND} PYTHONDONTWRITEBYTECODE=1
  PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}:${PROJECT_SOURCE_DIR}/tests/python
  ${flags} ${Python3_EXECUTABLE} -m unittest)

add_test(NAME emit COMMAND ${unittest} test_emit)
add_test(NAME vendored COMMAND ${unittest} test_vendored.Portable)
add_test(NAME complex COMMAND ${unittest} test_complex)
add_test(NAME plans COMMAND ${unittest} test_plans)
add_test(NAME cmake_installed COMMAND ${unittest} test_cmake.Installed)
add_test(NAME cmake_exported COMMAND ${unittest} test_cmake.Exported)
add_test(NAME portability COMMAND ${unittest} test_portability)
add_test(NAME example_robust_fit COMMAND ${unittest} test_examples.RobustFit)
if(NOT POLARGEN_SANITIZE) # these run a polargen of their own, or mostly the compiler
  add_test(NAME names COMMAND ${unittest} test_names.OfSpecs test_names.OfInputs)
  add_test(NAME cmake_from_source COMMAND ${unittest} test_cmake.FromSource)
endif()

polargen_heavy_test(vendored_other_compilers ${unittest} test_vendored.OtherCompilers)
polargen_heavy_test(cmake_from_source_otherwise ${unittest} test_cmake.FromSourceOtherwise)
polargen_heavy_test(names_on_other_systems ${unittest} test_names.OnOtherSystems)
polargen_heavy_test(packages ${unittest} test_examples.Packages)
polargen_heavy_test(example_cortex_m4 ${unittest} test_examples.CortexM4)
polargen_heavy_test(example_dct ${unittest} test_examples.Dct)
polargen_heavy_test(example_diffraction ${unittest} test_examples.Diffraction)
polargen_heavy_test(example_paper ${unittest} test_examples.Paper)
polargen_heavy_test(example_deblur ${unittest} test_examples.Deblur)
polargen_heavy_test(example_mpi ${unittest} test_examples.Mpi)
polargen_heavy_test(python_package ${unittest} test_package)

# The same C, compiled here too, so that the project's warnings and clang-tidy apply to it.
function(polargen_lint_sources name)
  cmake_parse_arguments(PARSE_ARGV 1 lint "" "" "SPECS;SOURCES;LIBRARIES")
  foreach(spec IN LISTS lint_SPECS)
    cmake_path(GET spec STEM stem)
    add_custom_command(OUTPUT ${name}/${stem}.h
      COMMAND polargen emit ${spec} -o ${name}
      COMMAND ${CMAKE_COMMAND} -E touch ${name}/${stem}.h
      DEPENDS polargen ${spec} VERBATIM)
    list(APPEND lint_SOURCES ${name}/${stem}.h)
  endforeach()
  add_library(lint_${name} OBJECT ${lint_SOURCES})
  target_include_directories(lint_${name} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${name})
  target_link_libraries(lint_${name} PRIVATE ${lint_LIBRARIES})
  polargen_warnings(lint_${name})
endfunction()

set(examples ${PROJECT_SOURCE_DIR}/examples)
file(GLOB sources CONFIGURE_DEPENDS sources/*.c)
polargen_lint_sources(projects
  SPECS ${examples}/robust_fit/robust_fit.lua ${examples}/cortex_m4/spikes.lua
    ${CMAKE_CURRENT_SOURCE_DIR}/sources/portfolio.lua ${CMAKE_CURRENT_SOURCE_DIR}/sources/beams.lua
  SOURCES ${sources} ${examples}/robust_fit/main.c ${examples}/cortex_m4/main.c)
polargen_lint_sources(paper SPECS ${PROJECT_SOURCE_DIR}/specs/paper_huber.lua
  SOURCES ${examples}/paper/main.c ${examples}/paper/trial.c ${examples}/paper/figure.c)
polargen_lint_sources(deblur SPECS ${PROJECT_SOURCE_DIR}/specs/deblurring.lua
  SOURCES ${examples}/deblur/main.c ${examples}/deblur/picture.c)
if(POLARGEN_HEAVY_TESTS)
  pkg_check_modules(MPICH REQUIRED IMPORTED_TARGET mpich)
  polargen_lint_sources(operators
    SPECS ${examples}/dct/denoise.lua ${examples}/mpi/spread.lua
    SOURCES ${examples}/dct/main.c ${examples}/mpi/main.c ${examples}/mpi/columns.c
    LIBRARIES PkgConfig::MPICH)
  polargen_lint_sources(diffraction SPECS ${PROJECT_SOURCE_DIR}/specs/phase_lift.lua
    SOURCES ${examples}/diffraction/main.c ${examples}/diffraction/camera.c
      ${examples}/diffraction/specimen.c)
endif()
