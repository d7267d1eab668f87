/* The best pair that a call has seen, and the only source of `optimal` and `infeasible`.
 *
 * Anyone may offer it a point, and a bad one costs nothing but time. No constant in this folder is
 * tuned: each is part of what a status promises. Other folders only read these fields. */
#ifndef PG_CERTIFICATE_H
#define PG_CERTIFICATE_H

#include "polargen/certificate/products.h"
#include "polargen/certificate/verdicts.h"
#include "polargen/problem/outcome.h"

typedef struct pg_certificate {
  const pg_problem *p;
  pg_real tol;
  pg_point best; /* its x and its y may come from different offers; y and xi are multipliers */
  pg_primal primal;
  pg_dual dual;
  pg_real error; /* the least tol at which that pair is optimal */
  bool closed;   /* the pair has earned `status` */
  pg_status status;
  pg_real *work;
#if PG_HAS_SWEEPS
  pg_products known;
#endif
} pg_certificate;

/* `work` has the size that pg_work_entries gives, which hold nothing between calls. */
PG_API void pg_take_certificate(pg_certificate *c, const pg_problem *p, pg_real *work,
                                pg_arena *arena);

/* Withdraws the status, and keeps the pair. */
PG_API void pg_open_certificate(pg_certificate *c, pg_real tol);

/* Makes the pair this point's x, with y = 0. */
PG_API void pg_forget_best(pg_certificate *c, const pg_point *start);

/* Closes the certificate if a sigma is under its function's infimum, or if this x needs no proof.
 * Otherwise the pair stays as it is. */
PG_API void pg_judge_origin(pg_certificate *c, const pg_point *origin);

/* Judges a point with an admitted y, and writes its s. With `search`, y may have any scale, and is
 * left in that of a multiplier. Returns what y proves. */
PG_API pg_dual pg_certify(pg_certificate *c, pg_point *point, bool search);

#if PG_HAS_SWEEPS
/* Returns K x, and remembers it, so that judging this x takes one product fewer. */
PG_API const pg_real *pg_certified_product(pg_certificate *c, const pg_real *x);

/* The Gram matrix is the methods' own, and is read only while it is that of the whole K. */
PG_API void pg_take_known_products(pg_certificate *c, const pg_gram *gram, pg_arena *arena);
PG_API void pg_forget_known_products(pg_certificate *c);
#endif

/* Measures the best x afresh from the caller's matrix. */
PG_API void pg_remeasure_best(pg_certificate *c);

/* ---- For this folder alone ---- */

PG_API void pg_close_certificate(pg_certificate *c, pg_status status);

#if PG_HAS_LOW_RANK
/* Makes this the best pair, as measured. */
PG_API void pg_keep_pair(pg_certificate *c, const pg_point *point, const pg_primal *primal,
                         const pg_dual *dual);
#endif

#endif
