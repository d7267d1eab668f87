/* h(x) = the sum of w_i (max(lo x_i, hi x_i) + F(x_i)), for lo <= 0 <= hi and an F that is smooth
 * on the whole line and least at 0. The weights are h->weights, or else ones. */
#ifndef PG_CORNERED_H
#define PG_CORNERED_H

#include "polargen/convex/function.h"

/* `smooth` constructs F with pg_smooth, and corner(h, 0) gives lo and hi, with a gain of 1. */
PG_API void pg_cornered(pg_function *h, void (*smooth)(pg_function *part),
                        pg_piece (*corner)(const pg_function *h, size_t k));

#endif
