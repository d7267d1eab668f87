#include "polargen/certificate/products.h"

/* The share of tol that the Gram matrix's rounding may take up. */
#define GRAM_ERROR_OVER_TOL PG_REAL(0.05)

pg_products pg_take_products(const pg_problem *p, const pg_gram *gram, pg_arena *arena) {
  pg_products known = {.x = pg_take(arena, p->n), .gram = gram};
  known.v = pg_take(arena, p->m);
  known.c = pg_take(arena, p->m);
  known.s = pg_take(arena, p->n);
  return known;
}

static bool are_equal(size_t n, const pg_real *a, const pg_real *b) {
  for (size_t k = 0; k < n; k++)
    if (a[k] != b[k])
      return false;
  return true;
}

const pg_real *pg_known_product(pg_products *known, const pg_problem *p, const pg_real *x) {
  if (!known->has_v || !are_equal(p->n, x, known->x)) {
    pg_copy(p->n, x, known->x);
    pg_times(&p->K, x, known->v);
  }
  known->has_v = true;
  return known->v;
}

/* Whether the Gram matrix is a multiple of the whole K' K. Signs may change with b, and equations
 * on s must hold to its own rounding. */
static bool is_gram_of(const pg_gram *gram, const pg_problem *p) {
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  bool is_whole = gram->held == p->n && !gram->is_corrected && !p->K.signs && pg_is_weighed(f) &&
                  !f->h->kernels.clip_dual;
  for (size_t j = 0; is_whole && j < p->n; j++)
    is_whole = (size_t)gram->columns[j] == j;
  return is_whole && gram->weights[0] > 0 && are_equal(p->m - 1, gram->weights, gram->weights + 1);
}

pg_real pg_product_by_gram(pg_products *known, const pg_problem *p, pg_real tol,
                           const pg_point *point, pg_real *work) {
  const pg_gram *gram = known->gram;
  if (!known->has_v || !are_equal(p->n, point->x, known->x) || !is_gram_of(gram, p))
    return PG_NAN;
  pg_add(p->m, p->c, -1, known->v, work);
  pg_real t = pg_dot(p->m, work, point->y) / pg_dot(p->m, work, work), length = 0;
  pg_add(p->m, point->y, -t, work, work);
  for (size_t j = 0; j < p->n; j++)
    length += p->norms[j] * pg_abs(point->x[j]);
  pg_real rounding = PG_ROUNDING_IN_PRODUCT * pg_abs(t) * (pg_norm(p->m, p->c) + length);
  pg_real error = (pg_norm(p->m, work) + rounding) * length;
  pg_real along = pg_dot(p->m, point->y, known->v);
  if (!(error < GRAM_ERROR_OVER_TOL * tol * along))
    return PG_NAN;
  if (!known->has_s || !are_equal(p->m, p->c, known->c)) {
    pg_copy(p->m, p->c, known->c);
    pg_transposed_times(&p->K, p->c, known->s);
    known->has_s = true;
  }
  pg_dense_times((pg_dense){p->n, p->n, gram->room, gram->at}, point->x, work);
  pg_add(p->n, known->s, -1 / gram->weights[0], work, point->s);
  pg_scale(p->n, t, point->s, point->s);
  pg_fill(pg_lead(&p->K), pg_sum(p->m, point->y), point->s);
  return pg_abs(pg_dot(p->n, point->s, point->x) - along) <= error ? error : PG_NAN;
}
