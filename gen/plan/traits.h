/* What a spec's solver holds, as polargen/base/traits.h lists it. */
#ifndef GEN_PLAN_TRAITS_H
#define GEN_PLAN_TRAITS_H

#include "base/span.h"
#include "spec/spec.h"

enum {
  HAS_STACK = 1 << 0,
  HAS_INTERCEPT = 1 << 1,
  HAS_SIGNS = 1 << 2,
  HAS_OUTLIERS = 1 << 3,
  HAS_RADIAL = 1 << 4,
  HAS_PERSPECTIVE = 1 << 5,
  HAS_CURVED_SETS = 1 << 6,
  HAS_SPARSE = 1 << 7,
  HAS_CALLBACKS = 1 << 8,
  HAS_ON_DUAL = 1 << 9,
  HAS_ON_PRIMAL = 1 << 10,
  HAS_CP = HAS_ON_DUAL | HAS_ON_PRIMAL,
  HAS_NEWTON = 1 << 11,
  HAS_INTERIOR = 1 << 12,
  HAS_SYSTEM = HAS_NEWTON | HAS_INTERIOR,
  HAS_WORKING_SET = 1 << 13,
  HAS_FITS = 1 << 14,
  HAS_REPAIRS = 1 << 15,
  HAS_FACTORS = 1 << 16,
  HAS_COLUMNS = HAS_WORKING_SET | HAS_INTERCEPT,
  IN_FLOAT = 1 << 17,
  HAS_SPARSE_FACTOR = 1 << 18,
  HAS_LINKED_SPARSE_FACTOR = 1 << 19, /* one that it may use if the library holds the code */
  HAS_FOLDS = 1 << 20,
  HAS_GRADIENT_STEPS = 1 << 21,
  HAS_TEAM = 1 << 22, /* which no standalone solver has */
  HAS_ROW_SWEEPS = 1 << 23,
  HAS_COMPLEX = 1 << 28,
  HAS_RESPONSES = 1 << 29,
  HAS_WIDTH = HAS_COMPLEX | HAS_RESPONSES,
  HAS_SWEEPS = 1 << 24,
  HAS_TURNS = HAS_SWEEPS | HAS_ROW_SWEEPS,
  HAS_DESCENT = HAS_TURNS | HAS_GRADIENT_STEPS,
  HAS_GROUP_SWEEPS = 1 << 25,
  HAS_LOW_RANK = 1 << 30
};

typedef unsigned trait_set;

/* The trait that follows PG_HAS_ in a macro's name. */
trait_set trait_named(span name);

/* For a solver with these methods. Each trait of the problem is there if it may be needed. */
trait_set traits_of(const spec *s, trait_set methods);

/* Those of its entries alone, which are all that a solver's header depends on. */
trait_set traits_of_entries(const spec *s);

/* The methods that a spec lists. */
trait_set methods_of(const spec *s);

/* The parts of polargen/problem/model.h, as a number and in C. */
unsigned parts_of(trait_set traits);
const char *parts_in_c(trait_set traits);

/* ---- What the plan is chosen by ---- */

typedef struct character {
  bool is_direct;  /* f is one function of x itself */
  bool is_sparse;  /* and its prox sets entries to zero */
  bool is_ranked;  /* or weighs them by rank, which takes a large cone */
  bool is_coupled; /* or turns them all together */
  bool rows_curve; /* each function of the rows has curvature, and is no rule */
  bool is_smooth;  /* f is direct, and the one misfit has no kinks */
  bool is_kinked;  /* or it is straight between them, and the problem is real */
  bool is_swept;   /* it is smooth, and f is sparse by entries or groups */
  bool
      has_swept_rows; /* otherwise: f is strongly convex, and it and the one misfit are in pieces */
} character;

character character_of(const spec *s);

#endif
