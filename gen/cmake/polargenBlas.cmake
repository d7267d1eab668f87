# Defines polargen::blas, for CBLAS and LAPACKE, if both are found. Linking a standalone solver to
# it switches that solver to them. Set these cache variables to choose other libraries.

if(TARGET polargen::blas)
  return()
endif()

find_path(POLARGEN_CBLAS_INCLUDE_DIR cblas.h PATH_SUFFIXES openblas)
find_path(POLARGEN_LAPACKE_INCLUDE_DIR lapacke.h PATH_SUFFIXES openblas lapacke)
find_library(POLARGEN_CBLAS_LIBRARY NAMES openblas cblas blas)
find_library(POLARGEN_LAPACKE_LIBRARY NAMES lapacke)

if(POLARGEN_CBLAS_INCLUDE_DIR AND POLARGEN_LAPACKE_INCLUDE_DIR
    AND POLARGEN_CBLAS_LIBRARY AND POLARGEN_LAPACKE_LIBRARY)
  add_library(polargen::blas INTERFACE IMPORTED GLOBAL)
  target_compile_definitions(polargen::blas INTERFACE POLARGEN_USE_BLAS)
  target_include_directories(polargen::blas
    INTERFACE "${POLARGEN_CBLAS_INCLUDE_DIR}" "${POLARGEN_LAPACKE_INCLUDE_DIR}")
  target_link_libraries(polargen::blas
    INTERFACE "${POLARGEN_LAPACKE_LIBRARY}" "${POLARGEN_CBLAS_LIBRARY}")
endif()
