/* What is proved of a least misfit, such as either end of the range of sigma. */
#ifndef PG_BRACKET_H
#define PG_BRACKET_H

#include "polargen/base/traits.h"

#if PG_HAS_FITS

#include "polargen/certificate/verdicts.h"
#include "polargen/problem/outcome.h"

typedef struct pg_bracket {
  pg_real reached, proved; /* the least misfit seen, and the best bound under it */
} pg_bracket;

/* Takes in a measured pair of a fit, and returns its own gap. Its x counts only if `is_reached`. */
PG_API pg_real pg_narrow_bracket(pg_bracket *bracket, const pg_problem *p, bool is_reached,
                                 const pg_primal *primal, const pg_dual *dual);

/* Whether the bracket places its end to tol of `width`. */
PG_API bool pg_is_tight(const pg_bracket *bracket, const pg_problem *p, pg_real tol, pg_real width);

/* The size of an ordinary misfit above g's infimum, near the fit v. `work` has 3 m entries. */
PG_API pg_real pg_ordinary_misfit(const pg_problem *p, pg_real tol, const pg_real *v,
                                  pg_real misfit, pg_real *work);

/* A misfit of at most this counts as g's infimum, which a fit may never attain. */
PG_API pg_real pg_trace_of_misfit(const pg_problem *p, pg_real tol, pg_real ordinary);

/* Writes the ends of the range. Its status becomes `optimal` if both are proved. */
PG_API void pg_judge_range(const pg_problem *p, pg_real tol, pg_real ordinary,
                           const pg_bracket *least, const pg_bracket *empty, pg_sigma_range *range);

#endif
#endif
