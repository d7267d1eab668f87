/* A spec with its data, read from the user's files. */
#ifndef GEN_SOLVE_PROBLEM_H
#define GEN_SOLVE_PROBLEM_H

#include "polargen/linear/measurements.h"
#include "read/read.h"
#include "spec/spec.h"

/* What the file at `matrix_path` holds. */
typedef enum measuring { BY_MATRIX, BY_ENTRIES, BY_PROBES } measuring;

typedef struct data_request {
  measuring measuring;
  const char *matrix_path; /* NULL for the identity */
  const char *b_path;      /* NULL if b is in the same file */
  read_options reading;
  const char *positive;           /* the label of the positive class, or NULL */
  const char *const *assignments; /* NAME=NUMBER, NAME=FILE or NAME=COLUMN */
  size_t assignment_count;
  bool standardize;
} data_request;

typedef struct problem {
  const spec *spec;
  dataset matrix;
  dataset b_file;   /* empty if b is the response of `matrix` */
  double *b;        /* as solve/responses.h arranges it, like each of the vectors */
  size_t responses; /* 1 unless the spec is multivariate */
  double *scales;   /* what each column of the matrix has been divided by, or NULL */

  pg_measurements measurements; /* of a matrix that is held as factors */
  int32_t *positions;           /* behind those of known entries */

  /* These have one entry an input of the spec. */
  double *numbers;
  void **arrays;        /* of doubles, of ints for labels, or one pg_matrix; NULL for a number */
  dataset *array_files; /* for a column of the table, `response_name` is its name */

  side_request *sides; /* the vectors that are columns of the table */
  size_t side_count;

  text notes; /* lines on what was assumed in reading */
} problem;

/* The numbers of x for each column of A, and of b for each row. */
static inline size_t problem_width(const problem *posed) {
  return posed->spec->is_complex ? 2 * posed->responses : posed->responses;
}

/* Call `problem_free` whether or not this succeeds. */
bool load_problem(const spec *s, const data_request *request, problem *posed, failure *why);
void problem_free(problem *posed);

/* Whether the spec has a `subject_to`. */
bool has_further_constraints(const problem *posed);

/* Fails with the solver's objection to the data, at its place in the user's files. */
bool explain_error(const problem *posed, pg_error error, failure *why);

#endif
