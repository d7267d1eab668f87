pkg_check_modules(POLARGEN_LUA REQUIRED IMPORTED_TARGET lua5.4)

file(GLOB sources CONFIGURE_DEPENDS */*.c)
add_library(polargen_gen STATIC ${sources})
set_target_properties(polargen_gen PROPERTIES C_STANDARD 11)
target_include_directories(polargen_gen PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(polargen_gen PUBLIC POLARGEN_VERSION="${PROJECT_VERSION}")
target_link_libraries(polargen_gen PUBLIC polargen_runtime PRIVATE PkgConfig::POLARGEN_LUA)
polargen_warnings(polargen_gen)
