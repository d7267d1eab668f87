/* A closed, convex, nonnegative function h of a vector: all that the algorithms know of f and g. */
#ifndef PG_FUNCTION_H
#define PG_FUNCTION_H

#include "polargen/base/error.h"

typedef struct pg_function pg_function;
struct pg_cone;
struct pg_smooth_form;

/* The point x = argmin theta h(x) + sum (x_i - p_i)^2 / (2 metric_i), and its derivative.
 *
 * The derivative is dx/dp = T' diag(slope) T, where each slope lies in [0, 1] and T is the
 * orthogonal map of the kernel `rotate`. At a kink, any one-sided derivative will do. */
typedef struct pg_prox {
  pg_real theta;         /* finite and positive */
  const pg_real *metric; /* positive, and left as it is by `tie`; NULL stands for ones */
  const pg_real *p;
  pg_real *x;     /* holds a guess, which may be any bits at all */
  pg_real *slope; /* no two of the arrays overlap */
} pg_prox;

/* Every array has h->size entries. A kernel marked "optional" may be NULL.
 * A kernel that fails (a LAPACK status, a search at its cap) returns or writes NaN. */
typedef struct pg_kernels {
  /* Optional. Checks b, weights and labels, and fills what the other kernels keep in the scratch
   * space. Runs whenever the data may have changed. */
  bool (*prepare)(pg_function *h, pg_error *error);

  /* h(x), for an x that `clip` would move by no more than rounding. Infinite outside an open
   * domain. */
  pg_real (*value)(const pg_function *h, const pg_real *x);

  /* Computes at->x and at->slope, and returns h(x). An entry that belongs at a kink of h, such as
   * zero, lies there exactly. */
  pg_real (*prox)(const pg_function *h, const pg_prox *at);

  /* As `prox`, for an infinite theta and no metric: the nearest minimiser of h. An entry is
   * infinite where h only approaches its infimum. Returns that infimum. */
  pg_real (*minimizer)(const pg_function *h, const pg_prox *at);

  /* Optional: T is the identity without it. v := T v, or T' v if `back`, for the T of the latest
   * `prox` or `minimizer`. No other kernel disturbs T. */
  void (*rotate)(const pg_function *h, pg_real *v, bool back);

  /* Optional. Projects x onto the domain of h, where that is closed and not the whole space. */
  void (*clip)(const pg_function *h, pg_real *x);

  /* Optional. Projects s onto the closed cone that dom h* generates, where that is not the whole
   * space. An entry that takes no part in a violation keeps its bits. */
  void (*clip_dual)(const pg_function *h, pg_real *s);

  /* inf {t > 0 : s in t dom h*}, for an s that `clip_dual` has seen. The polar, if h is a gauge. */
  pg_real (*polar)(const pg_function *h, const pg_real *s);

  /* h*(s), for an s with polar(s) <= 1 up to rounding. NULL exactly when h is a gauge. */
  pg_real (*conjugate)(const pg_function *h, const pg_real *s);

  /* Optional: h is a sum over single entries without it. Gives entries that h couples the mean of
   * their values. */
  void (*tie)(const pg_function *h, pg_real *values);

  /* Optional, for a gauge that has a quicker way than a search over theta. Projects at->p onto
   * {h <= radius} in at->metric, for a positive radius, and returns the theta whose prox that is:
   * 0 for a point inside. With no metric, dx/dp = diag(at->slope) - border border', whatever T is;
   * but a function of moduli sets T, and gives both in its coordinates.
   * `border` may be NULL. at->theta is the last such theta or 0, as a hint. */
  pg_real (*project)(const pg_function *h, const pg_prox *at, pg_real radius, pg_real *border);

  /* Optional, for a smooth sum over single entries. Writes h' and h'', and returns h(x). From an
   * open end of the domain on, h' is infinite. */
  pg_real (*derivatives)(const pg_function *h, const pg_real *x, pg_real *first, pg_real *second);

  /* Exactly for a function of the fit. Writes the derivatives of h(x) in the entries of b. */
  void (*b_slopes)(const pg_function *h, const pg_real *x, pg_real *slopes);
} pg_kernels;

/* One term of a function of a single entry r:
 * sup over lo <= u <= hi of u (gain r + offset) - curvature u^2 / 2, where lo <= 0 <= hi. */
typedef struct pg_piece {
  pg_real lo, hi; /* either may be infinite */
  pg_real gain, offset, curvature;
} pg_piece;

/* A constructor receives this zeroed, with the first group of fields set, and fills in the second.
 * It reads no array, because it also runs when the workspace is being measured. Tables of kernels
 * are filled at run time so that a solver has no relocated, hence writable, data. */
struct pg_function {
  size_t size;
  const void *params; /* the generated solver's own structure */
  const pg_real *b;   /* for a function of the fit */
  size_t row;         /* of the data, for a function of one entry of a longer vector */
#if PG_HAS_WIDTH
  size_t width; /* the numbers of the argument that go with one row or column of A */
#endif

  pg_kernels kernels;
  pg_kernels inner;       /* for a function that wraps another, the kernels of that one */
  const pg_real *weights; /* one an entry, or NULL */
  const int *labels;      /* one an entry, or NULL */
  const char *data_name;  /* what the spec calls those, for errors */
  size_t shape[3];        /* sizes that the spec fixes */
#if PG_HAS_WIDTH
  size_t parts; /* for a function of moduli, the entries behind each, and each weight; or 0 */
#endif
  bool nonnegative; /* h includes the constraint x >= 0 */
  bool radial;      /* h is the 2-norm */
  bool ranked;      /* weights belong to ranks, not to entries */
  /* The prox sets entries to zero, and h with some entries held at zero is this same function of
   * the others, with their weights and labels. */
  bool sparse;
  bool has_curved[2]; /* of a rule: whether its domain, or its minimisers, are no box */
  /* For a sum over entries of a sum of pieces, times the entry's weight: how many, and each one. */
  size_t piece_count;
  pg_piece (*piece)(const pg_function *h, size_t k);
  /* For a smooth sum over entries: describes the function of one entry. */
  void (*smooth)(const pg_function *h, struct pg_smooth_form *form);
  /* For a sum that is built entry by entry: constructs the function of one. For a function of
   * moduli: constructs the function that takes them. */
  void (*entry)(pg_function *one);
  /* For a sum of two functions, which share its scratch space: either one. */
  pg_function (*summand)(const pg_function *h, size_t k);
  /* Optional. Describes h to the interior-point method. */
  void (*cone)(struct pg_cone *cone);
  pg_real effort;               /* the prox's time an entry, as a multiple of the usual; or 0 */
  size_t real_count, int_count; /* the scratch space that the kernels want */

  pg_real (*define)(pg_function *h); /* the constructor, to make it again at another size */
  pg_real *reals;                    /* that space, set before `prepare` */
  int *ints;

  /* The operands of a rule are a list. Each has its own entries of the rule's argument, from `at`
   * on, and counts as factor h(those entries / unit). */
  pg_function *operands, *next;
  size_t at;
  pg_real factor, unit;
};

/* The entries that share a weight or a label. */
PG_INLINE size_t pg_parts_of(const pg_function *h) {
  (void)h;
  if (PG_HAS_WIDTH && h->parts > 1)
    return h->parts;
  return 1;
}

/* Times for each entry, where one of a dense product takes 1: of the usual prox, and, as multiples
 * of that, of one that is a search and of one that is a decomposition, apart from its cubic term.
 */
enum { PG_COST_OF_PROX = 10, PG_EFFORT_OF_SEARCH = 20, PG_EFFORT_OF_DECOMPOSITION = 10 };

/* The time of one prox. */
PG_INLINE pg_real pg_kernel_cost(const pg_function *h) {
  pg_real usual = h->kernels.derivatives ? PG_EFFORT_OF_SEARCH : 1;
  return PG_COST_OF_PROX * (h->effort > 0 ? h->effort : usual) * (pg_real)h->size;
}

#endif
