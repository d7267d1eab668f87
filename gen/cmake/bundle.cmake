# A step of a wheel's installation. Copies each shared library that `programs` and `runtime` load,
# but for those that every Linux has, to `library_dir`, and its licence to `notice_dir`.

set(prefix "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}")
find_program(dpkg_query dpkg-query)

function(copy_notice library)
  file(REAL_PATH "${library}" real)
  cmake_path(GET real FILENAME name)
  if(dpkg_query)
    execute_process(COMMAND "${dpkg_query}" --search "*/${name}" OUTPUT_VARIABLE owners ERROR_QUIET)
  endif()
  string(REGEX MATCH "^[^:,]+" package "${owners}")
  set(notice "/usr/share/doc/${package}/copyright")
  if(package AND EXISTS "${notice}")
    configure_file("${notice}" "${prefix}/${notice_dir}/${package}.txt" COPYONLY)
  else()
    message(WARNING "The licence of ${library} was not found. Add it if you pass this wheel on.")
  endif()
endfunction()

file(GET_RUNTIME_DEPENDENCIES EXECUTABLES ${programs} LIBRARIES "${runtime}"
  RESOLVED_DEPENDENCIES_VAR libraries CONFLICTING_DEPENDENCIES_PREFIX twice
  PRE_EXCLUDE_REGEXES "^ld-" "^ld64" "^lib(c|m|dl|rt|pthread|gcc_s)[.-]")
foreach(name IN LISTS twice_FILENAMES)
  list(GET twice_${name} 0 first)
  list(APPEND libraries "${first}")
endforeach()

foreach(library IN LISTS libraries)
  cmake_path(GET library FILENAME name)
  configure_file("${library}" "${prefix}/${library_dir}/${name}" COPYONLY) # a wheel holds no links
  copy_notice("${library}")
endforeach()
