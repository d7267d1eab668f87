/* H = K' W K, one column at a time.
 *
 * A state stands for a vector s = K' y. With a Gram matrix it is s itself. Otherwise it is y
 * without K's signs, as u + shift w, followed by that shift and by the sum of y, so that a centred
 * column stays sparse. States add and scale as vectors do. */
#ifndef PG_HESSIAN_H
#define PG_HESSIAN_H

#include "polargen/linear/gram.h"

typedef struct pg_hessian {
  const pg_operator *K; /* packed, or stored by columns, unless there is */
  const pg_gram *gram;  /* this, which is up to date */
  const pg_real *weights;
  bool is_plain;            /* they are ones */
  pg_real *diagonal, *sums; /* of H, and of W times each column before it is centred */
  pg_real total;            /* of W */
} pg_hessian;

enum { PG_STATE_EXTRAS = 2 };

PG_INLINE size_t pg_state_size(const pg_hessian *h) {
  return h->gram ? h->K->cols : h->K->rows + PG_STATE_EXTRAS;
}

/* Takes the weights, which must then stay as they are. */
PG_API void pg_weigh_hessian(pg_hessian *h, const pg_real *weights);

/* H_jj, which must be asked for before any move along column j. */
PG_API pg_real pg_diagonal_of(const pg_hessian *h, size_t j);

PG_API void pg_load_state(const pg_hessian *h, const pg_real *y, const pg_real *s, pg_real *state);

/* s_j, and s += step H e_j. */
PG_API pg_real pg_read_state(const pg_hessian *h, const pg_real *state, size_t j);
PG_API void pg_move_state(const pg_hessian *h, size_t j, pg_real step, pg_real *state);

/* A few columns, which are quicker together if they are dense, and a number for each. */
enum { PG_BUNDLE = 4 };
typedef struct pg_bundle {
  size_t count, at[PG_BUNDLE];
  pg_real value[PG_BUNDLE];
} pg_bundle;

/* Their s_j. */
PG_API void pg_read_bundle(const pg_hessian *h, const pg_real *state, pg_bundle *bundle);

/* Many moves are quicker like this: from zeros, add bundles without W, and then apply W to the sum.
 */
PG_API void pg_add_bundle(const pg_hessian *h, const pg_bundle *bundle, pg_real *state);
PG_API void pg_weigh_state(const pg_hessian *h, pg_real *state);

#endif
