/* The certificate of a matrix that is held as a factor W.
 *
 * The measures and the verdicts are those of any problem. They see x as one number, share |W|^2,
 * with the fit of W as its product, and s as one number, a ceiling on the polar of A^H y. */
#ifndef PG_FACTORED_H
#define PG_FACTORED_H

#include "polargen/certificate/ceiling.h"
#include "polargen/certificate/certificate.h"

typedef struct pg_factored_certificate {
  pg_certificate *pair; /* whose bound is only a guess, until it `is_proved` */
  pg_ceiling ceiling;
  pg_tile best; /* the W of that pair */
  pg_real *signed_y;
  bool is_proved;
  pg_real chance; /* that any ceiling of this call was too low */
} pg_factored_certificate;

PG_API void pg_take_factored(pg_factored_certificate *c, pg_certificate *pair, const pg_lifting *l,
                             size_t rank, pg_arena *arena);

/* After pg_open_certificate. Starts from X = 0, which `origin` is, and judges that. */
PG_API void pg_open_factored(pg_factored_certificate *c, const pg_point *origin);

/* What an offer would prove, if its polar were as guessed. */
typedef struct pg_appraisal {
  pg_real polar, error, bound;
  bool refuted; /* it would have closed the certificate, but its polar was larger */
} pg_appraisal;

/* Judges W with the point's admitted y and its xi, and writes the rest of the point. `outside` is a
 * guess at the largest eigenvalue of S(y) off the span of W, which only says if a proof is worth
 * its time. */
PG_API pg_appraisal pg_certify_factor(pg_factored_certificate *c, pg_tile w, pg_point *point,
                                      pg_real outside);

/* Closes the certificate if the point's admitted y shows that no X meets sigma. */
PG_API void pg_certify_separation(pg_factored_certificate *c, pg_point *point);

/* Makes the best pair's bound a proved one. */
PG_API void pg_prove_best(pg_factored_certificate *c);

/* The infimum of the misfit, and its value at X = 0, which `origin` is. */
PG_API pg_sigma_range pg_range_of_misfit(const pg_certificate *pair, const pg_point *origin);

#endif
