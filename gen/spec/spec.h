/* A spec that has been run and checked. No Lua state outlives `spec_load`. */
#ifndef GEN_SPEC_SPEC_H
#define GEN_SPEC_SPEC_H

#include "base/failure.h"
#include "base/text.h"
#include "function/extent.h"
#include "polargen/solver.h"

/* A field of the generated NAME_params: a real, a pointer to reals or to ints, or a NAME_matrix. */
typedef enum input_kind { INPUT_NUMBER, INPUT_VECTOR, INPUT_LABELS, INPUT_MATRIX } input_kind;

typedef struct spec_input {
  const char *name; /* safe as a C field and as a Python keyword argument */
  input_kind kind;
  double fallback; /* a number's default, or NaN for none */
  extent length;   /* of a vector or of labels; for a matrix, its count of columns */
  bool per_row;    /* the entries of a vector go with the rows of A */
  bool is_complex; /* they are as complex as b, and are no weights */
} spec_input;

typedef enum spec_layout { LAYOUT_ANY, LAYOUT_DENSE, LAYOUT_SPARSE, LAYOUT_OPERATOR } spec_layout;

typedef struct spec {
  const char *name; /* safe as a prefix of C names */
  bool is_float;
  bool is_complex;   /* A, b and x are */
  bool multivariate; /* b and x have a column for each response */
  bool is_factored;  /* x is a matrix that is held as factors */
  /* They are. Under psd_trace the measurements are still real, and so `is_complex` is false. */
  bool has_complex_factors;
  bool needs_lapack;
  struct term_list *terms;
  bool intercept;       /* the fit has one */
  const char *offset;   /* the name of a vector that is added to the fit, or NULL */
  pg_argument argument; /* of the misfit. In a sum, a margin outranks the fit, and that the rest. */
  size_t rows, cols;    /* 0 unless the spec fixes them */
  spec_layout layout;   /* of A */
  unsigned methods;     /* those that it allows, as bits of the runtime; 0 if it does not say */
  const spec_input *inputs;
  size_t input_count;
  const char *const *files; /* the spec's path, then those of the files that it required */
  size_t file_count;
  bool is_ready;             /* built into the program: files[0] is its name, and no path */
  struct premises *premises; /* the conditions on the params */
} spec;

/* Whether several numbers of x go with each column of A. */
static inline bool is_widened(const spec *s) {
  return s->is_complex || s->multivariate;
}

static inline bool has_fixed_workspace(const spec *s) {
  return s->rows && s->cols && !s->multivariate;
}

/* Takes a file, or else a ready spec's name. NULL, with the file, the line and the cause, for a
 * spec that is refused. */
spec *spec_load(const char *path, failure *why);
void spec_free(spec *s);

/* The same, after Lua text that shares the spec's globals, and so may wrap `problem`. */
spec *spec_load_after(const char *preface, const char *path, failure *why);

/* What `polargen list` prints: the ready specs, and everything that a spec can call. */
void spec_print_vocabulary(text *out);

#endif
