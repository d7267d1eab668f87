/* A spec's solver, compiled once and then loaded from a cache. */
#ifndef GEN_SOLVE_CACHE_H
#define GEN_SOLVE_CACHE_H

#include "spec/spec.h"

typedef struct compiled_solver {
  void *library;
  pg_model model;
  /* Fills model.params_size bytes from two arrays that have one entry an input of the spec. */
  void (*fill_params)(void *params, const double *numbers, void *const *arrays);
} compiled_solver;

/* Without a usable cache, this compiles in a temporary folder and adds a line to `notes`. */
bool load_solver(const spec *s, compiled_solver *code, text *notes, failure *why);
void unload_solver(compiled_solver *code);

typedef enum build_outcome { BUILT, BAD_FOLDER, BAD_COMPILER } build_outcome;

/* For another program to load: a solver that exports its interface, and is linked to the shared
 * library `runtime`, which brings AMD. Adds its place in the cache to `path`. */
build_outcome cache_solver(const spec *s, const char *runtime, text *path, failure *why);

#endif
