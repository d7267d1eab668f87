# The build step of polargen_add_solver, run in the target's own folder.
#
# A build system must know a step's outputs in advance, or it rebuilds what depends on them a run
# late. But only running the spec reveals NAME. So the files take the target's name, and
# include/NAME.h merely forwards to the header. header/NAME.h is a copy to install.

cmake_policy(VERSION 3.20...3.25)

set(here "${CMAKE_CURRENT_BINARY_DIR}")
set(emitted "${here}/emitted")
file(REMOVE_RECURSE "${emitted}")
if(STANDALONE)
  set(flags --standalone)
endif()
execute_process(COMMAND "${POLARGEN}" emit "${SPEC}" -o emitted --depfile emitted/rules ${flags}
  OUTPUT_QUIET RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "${POLARGEN} could not generate ${TARGET} (${status})")
endif()

file(READ "${emitted}/rules" rules)
string(REGEX MATCH "\nemitted/([A-Za-z0-9_]+)\\.h [^:]*(:[^\n]*)" rule "${rules}")
set(name "${CMAKE_MATCH_1}")
set(dependencies "${CMAKE_MATCH_2}")
string(REGEX REPLACE "[ #]" "\\\\\\0" stamp "${here}/${TARGET}.stamp")
file(WRITE "${here}/${TARGET}.d" "${stamp}${dependencies}\n")
# For Make, older versions of CMake add these dependencies to the cached ones instead of replacing
# them. A file that the spec once required, and that is gone, would run this step in every build.
file(REMOVE "${here}/../CMakeFiles/${TARGET}.dir/compiler_depend.internal")

if(NOT EXISTS "${here}/include/${name}.h")
  file(REMOVE_RECURSE "${here}/include" "${here}/header")
  file(WRITE "${here}/include/${name}.h" "#include \"../${TARGET}.h\"\n")
endif()
configure_file("${emitted}/${name}.h" "${here}/${TARGET}.h" COPYONLY)
configure_file("${emitted}/${name}.h" "${here}/header/${name}.h" COPYONLY)
configure_file("${emitted}/${name}.c" "${here}/${TARGET}.c" COPYONLY)
file(REMOVE_RECURSE "${emitted}")
file(TOUCH "${here}/${TARGET}.stamp")
