/* The affine maps that make the argument of a function from x. */
#ifndef GEN_FUNCTION_MAPS_H
#define GEN_FUNCTION_MAPS_H

#include "expr/expr.h"
#include "function/extent.h"

/* The spec's vector of this name, or else the number in every entry. */
typedef struct given_entries {
  const char *vector;
  expr number;
} given_entries;

bool is_everywhere(given_entries e, double value);

/* Where a map starts. The fit v is A x, with the spec's intercept and offset. */
typedef enum map_source {
  FROM_X,
  FROM_RESIDUAL, /* b - v */
  FROM_FIT,      /* v */
  FROM_MARGIN    /* 1 - b v, entry by entry */
} map_source;

typedef enum step_kind {
  STEP_MATRIX,
  STEP_DIFFERENCE,
  STEP_GRADIENT,   /* from a picture to two differences for each pixel */
  STEP_SUBTRACTION /* from the minuend; the one step that is not linear */
} step_kind;

enum { GRADIENT_ENTRIES_PER_PIXEL = 2 };

typedef struct map_step {
  step_kind kind;
  const char *matrix; /* its name */
  size_t order;       /* of differences */
  expr shape[2];      /* of a picture: whole numbers, or expressions of params */
  given_entries minuend;
} map_step;

/* A source, and then each step in turn. A zeroed one is x itself. */
typedef struct affine_map {
  map_source source;
  const map_step *steps;
  size_t count;
} affine_map;

bool is_identity(affine_map map);

/* The map of x that has this one step. */
affine_map map_of_step(map_step step);

/* `inner`, and then the steps of `outer`. */
affine_map chained(affine_map inner, affine_map outer);

/* The length of what the first `count` steps make, and of what they all make. */
extent extent_after(affine_map map, size_t count);
extent extent_of(affine_map map);

/* Whether a side of its picture is known only at run time. */
bool has_param_sides(const map_step *step);

/* An expression as an argument in a comment: itself if it is a symbol or a number. */
const char *expr_in_brief(expr e);

/* The call that makes a linear step, in short: "difference(2)". */
const char *step_in_lua(const map_step *step);

#endif
