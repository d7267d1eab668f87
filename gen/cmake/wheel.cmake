# A wheel holds a whole installation, which pip unpacks into the environment's prefix. Its runtime is
# the shared library, so that nothing needs the development files of CBLAS and LAPACKE.

install(TARGETS polargen_compile DESTINATION ${polargen_private_dir})

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  set_target_properties(polargen PROPERTIES INSTALL_RPATH $ORIGIN/../${polargen_private_dir})
  set_target_properties(polargen_compile polargen_shared PROPERTIES INSTALL_RPATH $ORIGIN)
  foreach(target polargen polargen_compile polargen_shared)
    # Unlike a RUNPATH, an RPATH also finds the libraries of the libraries.
    target_link_options(${target} PRIVATE LINKER:--disable-new-dtags)
  endforeach()
  install(CODE "
    set(programs [[$<TARGET_FILE:polargen>]] [[$<TARGET_FILE:polargen_compile>]])
    set(runtime [[$<TARGET_FILE:polargen_shared>]])
    set(library_dir [[${polargen_private_dir}]])
    set(notice_dir [[${CMAKE_INSTALL_DOCDIR}/bundled]])")
  install(SCRIPT ${CMAKE_CURRENT_LIST_DIR}/bundle.cmake)
endif()
