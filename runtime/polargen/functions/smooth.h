/* A sum over entries of a smooth convex function F, or of the Bregman divergences
 * F(x_i) - b_i x_i + F*(b_i). Generated code describes F, its conjugate, or both. */
#ifndef PG_SMOOTH_H
#define PG_SMOOTH_H

#include "polargen/base/elementary.h"
#include "polargen/functions/entry.h"

/* `describe` receives a zeroed form. */
PG_API void pg_smooth(pg_function *h, void (*describe)(const pg_function *h, pg_smooth_form *form));

/* The same for a loss of one row, whose form depends on the data and is not asked for yet. The
 * caller adds `b_slopes`, and a `prepare` that checks the row and then calls pg_prepare_loss. */
PG_API void pg_loss(pg_function *h, void (*describe)(const pg_function *h, pg_smooth_form *form),
                    bool may_have_closed_end);
PG_API bool pg_prepare_loss(pg_function *h, pg_error *error);

/* F*(b), or 0, for a function of one entry. It leads the scratch space. */
PG_INLINE pg_real pg_constant_of_entry(const pg_function *one) {
  return one->reals[0];
}

#endif
