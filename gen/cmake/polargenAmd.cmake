# Defines polargen::amd, for SuiteSparse's AMD, if it is found. A solver that is linked to it orders
# its sparse factors with it. Set the cache variable to choose another copy.

if(TARGET polargen::amd)
  return()
endif()

find_library(POLARGEN_AMD_LIBRARY NAMES amd)

if(POLARGEN_AMD_LIBRARY)
  add_library(polargen::amd INTERFACE IMPORTED GLOBAL)
  target_compile_definitions(polargen::amd INTERFACE POLARGEN_USE_AMD)
  target_link_libraries(polargen::amd INTERFACE "${POLARGEN_AMD_LIBRARY}")
endif()
