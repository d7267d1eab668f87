# polargen_add_solver(<target> SPEC <file> [STANDALONE])
#
# Makes a static library of the spec's solver. What links to it can include NAME.h. The target's
# property POLARGEN_HEADER_DIR is a folder that holds only that header, for install(DIRECTORY).

cmake_policy(VERSION 3.20...3.25)

set(POLARGEN_EXECUTABLE "" CACHE FILEPATH
  "A polargen that runs on this machine, to use in place of the package's own")

# The flags that let a solver's loops vectorise. They keep the meaning of NaN and infinity, whatever
# the rest of the project does, and ask for no particular processor.
function(polargen_optimize target)
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
    target_compile_options(${target} PRIVATE $<$<NOT:$<CONFIG:Debug,MinSizeRel>>:-O3>
      -fno-fast-math -fno-math-errno -fno-trapping-math -fopenmp-simd)
    target_compile_definitions(${target} PRIVATE PG_OPENMP_SIMD)
  endif()
endfunction()

# Sets `command` to the program, and `dependency` to its file or target.
function(_polargen_find_generator)
  if(POLARGEN_EXECUTABLE)
    if(NOT EXISTS "${POLARGEN_EXECUTABLE}")
      message(FATAL_ERROR "POLARGEN_EXECUTABLE is ${POLARGEN_EXECUTABLE}, which does not exist")
    endif()
    set(command "${POLARGEN_EXECUTABLE}" PARENT_SCOPE)
    set(dependency "${POLARGEN_EXECUTABLE}" PARENT_SCOPE)
  else()
    set(command $<TARGET_FILE:polargen::polargen> PARENT_SCOPE)
    set(dependency polargen::polargen PARENT_SCOPE)
  endif()
endfunction()

# Sets `tracking` to the arguments by which add_custom_command follows the files that a spec
# requires. Where it cannot read their list, it runs in every build.
function(_polargen_track_requires stem)
  if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.21 OR CMAKE_GENERATOR MATCHES "Ninja|Makefiles")
    set(tracking DEPFILE "${stem}.d" PARENT_SCOPE)
  else()
    add_custom_command(OUTPUT "${stem}.always" COMMAND "${CMAKE_COMMAND}" -E true COMMENT "")
    set_source_files_properties("${stem}.always" PROPERTIES SYMBOLIC TRUE)
    set(tracking DEPENDS "${stem}.always" PARENT_SCOPE)
  endif()
endfunction()

function(polargen_add_solver target)
  cmake_parse_arguments(PARSE_ARGV 1 solver STANDALONE SPEC "")
  if(NOT solver_SPEC OR solver_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: polargen_add_solver(<target> SPEC <file> [STANDALONE])")
  endif()
  if(NOT CMAKE_C_COMPILER_LOADED)
    message(FATAL_ERROR "${target}: a solver is written in C. Add C to the LANGUAGES of project().")
  endif()
  if(NOT solver_STANDALONE AND NOT TARGET polargen::runtime)
    message(FATAL_ERROR "${target}: polargen's runtime library is not available, because CBLAS "
      "and LAPACKE were not found, or it was built for another machine. Add STANDALONE.")
  endif()
  _polargen_find_generator()
  get_filename_component(spec "${solver_SPEC}" ABSOLUTE)
  set(script "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/polargenEmit.cmake")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}_polargen")
  set(stem "${folder}/${target}")
  file(MAKE_DIRECTORY "${folder}/include")
  _polargen_track_requires("${stem}")

  add_custom_command(OUTPUT "${stem}.stamp" BYPRODUCTS "${stem}.c" "${stem}.h"
    COMMAND "${CMAKE_COMMAND}" "-DPOLARGEN=${command}" "-DSPEC=${spec}" "-DTARGET=${target}"
      "-DSTANDALONE=${solver_STANDALONE}" -P "${script}"
    DEPENDS "${spec}" "${script}" "${dependency}"
    ${tracking}
    WORKING_DIRECTORY "${folder}"
    COMMENT "Generating the solver ${target} from ${solver_SPEC}"
    VERBATIM)

  add_library(${target} STATIC "${stem}.stamp" "${stem}.c")
  target_compile_features(${target} PRIVATE c_std_99)
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${folder}/include>")
  set_target_properties(${target} PROPERTIES POLARGEN_HEADER_DIR "${folder}/header")
  polargen_optimize(${target})
  if(NOT solver_STANDALONE)
    target_link_libraries(${target} PRIVATE polargen::runtime)
    if(TARGET polargen::amd)
      target_link_libraries(${target} PRIVATE polargen::amd)
    endif()
  endif()
  if(NOT MSVC)
    target_link_libraries(${target} PRIVATE -lm) # a bare m could be a target of the project
  endif()
endfunction()
