/* The kernels of a spec's constraint, compiled and loaded, and the checks that are run on them. */
#ifndef TESTS_GEN_COMPILED_H
#define TESTS_GEN_COMPILED_H

#include "scratch.h"

enum { MOST_ENTRIES = 16, MOST_TEST_INPUTS = 4 };

typedef double vector[MOST_ENTRIES];

typedef struct compiled {
  spec *spec;
  const function *f; /* its constraint */
  void *library;
  pg_real (*define)(pg_function *h);
  bool (*check)(const void *params, size_t rows, size_t cols, pg_error *error);

  union {
    double number;
    const void *array;
  } params[MOST_TEST_INPUTS];
  vector b, weights;
  int labels[MOST_ENTRIES];
  pg_function h;
  pg_error error;
  uint64_t seed;
} compiled;

compiled *compile(const char *constraint);
void discard(compiled *c);

/* Gives every param this value, or its default for NaN, and draws b, the weights and the labels. */
void draw_data(compiled *c, double param);

/* Checks the data, and constructs and prepares h; with its usual size, if `size` is 0. */
bool prepare(compiled *c, size_t size);

/* An expression of the params, and of one variable, at their present values. */
long double evaluate(const compiled *c, expr e, expr variable, double at);

/* x = prox(p), and s = (p - x) / (theta metric), a subgradient there. */
typedef struct pair {
  double theta, value;
  vector metric, p, x, slope, s;
} pair;

pair prox_at(compiled *c, double theta, const double *metric, const double *p);
pair draw_pair(compiled *c, double theta, double unit, bool with_metric);

double dot(const compiled *c, const double *a, const double *b);
double conjugate_value(const compiled *c, const double *s);

/* The perspective-polar, from the level-set theorem by bisection. */
double perspective_polar(const compiled *c, const double *z, double offset);

/* ---- subjects.c: every gauge, every entry of the catalogue, and functions of each family ---- */

const char **list_subjects(size_t *count);

/* ---- identities.c: what holds for every convex function ---- */

void check_identities(compiled *c);

/* ---- definitions.c: the kernels against the graph, and against the definitions ---- */

void check_definitions(compiled *c);

/* ---- printed.c ---- */

/* The closed form of the perspective-polar against the one from the kernels. False if there is
 * none, or if it is a formula of the registry of gauges. */
bool check_printed_polar(compiled *c);

/* ---- examples.c ---- */

void test_perspective_polars_have_closed_forms(void **state);
void test_known_perspective_polars(void **state);
void test_catalogue_values(void **state);
void test_extreme_arguments(void **state);
void test_elementary_functions_of_params(void **state);
void test_checks_of_data(void **state);

#endif
