# The installation, which may be moved afterwards, and its tar and deb packages.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/polargen)
set(staging ${PROJECT_BINARY_DIR}/package)

set(runtime polargen_runtime)
set(runtime_dir ${CMAKE_INSTALL_LIBDIR})
if(polargen_is_wheel)
  set(runtime polargen_shared)
  set(runtime_dir ${polargen_private_dir})
  include(${CMAKE_CURRENT_LIST_DIR}/wheel.cmake)
endif()

set_target_properties(${runtime} PROPERTIES EXPORT_NAME runtime)
install(TARGETS polargen EXPORT polargenProgram)
install(TARGETS ${runtime} EXPORT polargenRuntime DESTINATION ${runtime_dir}
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT polargenProgram NAMESPACE polargen:: DESTINATION ${package_dir})
install(EXPORT polargenRuntime NAMESPACE polargen:: DESTINATION ${package_dir})
install(DIRECTORY runtime/polargen TYPE INCLUDE FILES_MATCHING PATTERN *.h)
install(DIRECTORY specs DESTINATION ${CMAKE_INSTALL_DATADIR}/polargen)
install(DIRECTORY docs examples TYPE DOC PATTERN polargen.1 EXCLUDE PATTERN run EXCLUDE
  PATTERN build EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES README.md LICENSE TYPE DOC)
install(FILES runtime/LICENSE TYPE DOC RENAME LICENSE.runtime)
install(FILES docs/polargen.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

configure_file(gen/cmake/polargenConfig.cmake.in ${staging}/polargenConfig.cmake @ONLY)
# A build for any machine can use the program.
write_basic_package_version_file(${staging}/polargenConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES ${staging}/polargenConfig.cmake ${staging}/polargenConfigVersion.cmake
  gen/cmake/polargenAddSolver.cmake gen/cmake/polargenAmd.cmake gen/cmake/polargenBlas.cmake
  gen/cmake/polargenEmit.cmake DESTINATION ${package_dir})

function(polargen_write_pkgconfig file)
  set(prefix ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH prefix_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${prefix})
  string(REGEX REPLACE "/$" "" prefix_from_pkgconfig ${prefix_from_pkgconfig})
  file(RELATIVE_PATH libdir ${prefix} ${CMAKE_INSTALL_FULL_LIBDIR})
  file(RELATIVE_PATH includedir ${prefix} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  file(RELATIVE_PATH bindir ${prefix} ${CMAKE_INSTALL_FULL_BINDIR})
  foreach(library IN ITEMS ${POLARGEN_LAPACKE_LIBRARY} ${POLARGEN_CBLAS_LIBRARY})
    cmake_path(GET library PARENT_PATH folder)
    cmake_path(GET library STEM name)
    if(NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
      list(APPEND blas_flags -L${folder})
    endif()
    string(REGEX REPLACE "^lib" "-l" flag ${name})
    list(APPEND blas_flags ${flag})
  endforeach()
  list(JOIN blas_flags " " blas_flags)
  if(polargen_is_wheel)
    set(libdir ${runtime_dir})
    set(blas_flags "-Wl,-rpath,\${libdir}")
  endif()
  configure_file(gen/cmake/polargen.pc.in ${file} @ONLY)
endfunction()
polargen_write_pkgconfig(${staging}/polargen.pc)
install(FILES ${staging}/polargen.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(polargen_is_top_level AND NOT polargen_is_wheel)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_CONTACT "The polargen maintainers")
  set(CPACK_PACKAGE_DESCRIPTION "polargen reads a convex problem written in Lua, derives its dual,
and writes a C solver for it.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # `polargen solve` compiles, and the runtime is a static library.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | c-compiler, libc6-dev, liblapacke-dev, libopenblas-dev")
  include(CPack)
endif()
