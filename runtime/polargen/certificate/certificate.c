#include "polargen/certificate/certificate.h"

void pg_take_certificate(pg_certificate *c, const pg_problem *p, pg_real *work, pg_arena *arena) {
  *c = (pg_certificate){.p = p, .best = pg_take_point(arena, p->m, p->n), .work = work};
}

void pg_open_certificate(pg_certificate *c, pg_real tol) {
  c->tol = tol;
  c->closed = false;
  if (PG_HAS_SWEEPS)
    c->known.has_v = false;
}

void pg_close_certificate(pg_certificate *c, pg_status status) {
  c->status = c->p->vague ? PG_NUMERICAL_ERROR : status;
  c->closed = true;
}

static void keep_primal(pg_certificate *c, const pg_point *point, const pg_primal *primal) {
  pg_copy(c->p->n, point->x, c->best.x);
  pg_copy(c->p->m, point->v, c->best.v);
  c->primal = *primal;
  c->error = pg_total_error(c->p, primal, &c->dual);
}

/* Writes y in the scale of a multiplier, where it has one. */
static pg_dual as_multiplier(const pg_problem *p, pg_dual dual, const pg_point *from,
                             pg_point *to) {
  pg_real scale = dual.scale > 0 && dual.scale < PG_INF ? dual.scale : 1;
  pg_scale_dual(p, scale, from, to);
  pg_scale(p->count, scale, dual.xi, dual.xi);
  pg_copy(p->count, dual.xi, to->xi);
  dual.support *= scale;
  dual.of_rows *= scale;
  dual.scale /= scale;
  return dual;
}

static void keep_dual(pg_certificate *c, const pg_point *point, const pg_dual *dual) {
  c->dual = as_multiplier(c->p, *dual, point, &c->best);
  c->error = pg_total_error(c->p, &c->primal, &c->dual);
}

static void keep_without_dual(pg_certificate *c, const pg_point *point, const pg_primal *primal) {
  pg_clear_dual(c->p, &c->best);
  c->dual = pg_trivial_dual(c->p);
  keep_primal(c, point, primal);
}

#if PG_HAS_LOW_RANK
void pg_keep_pair(pg_certificate *c, const pg_point *point, const pg_primal *primal,
                  const pg_dual *dual) {
  if (dual->length[PG_MISFIT] == 0)
    pg_clear_dual(c->p, &c->best);
  keep_dual(c, dual->length[PG_MISFIT] == 0 ? &c->best : point, dual);
  keep_primal(c, point, primal);
}
#endif

void pg_forget_best(pg_certificate *c, const pg_point *start) {
  pg_primal primal = pg_measure_primal(c->p, start, c->work);
  keep_without_dual(c, start, &primal);
}

static bool needs_no_proof(const pg_certificate *c, const pg_primal *primal) {
  const pg_dual none = pg_trivial_dual(c->p);
  return pg_total_error(c->p, primal, &none) <= c->tol;
}

void pg_judge_origin(pg_certificate *c, const pg_point *origin) {
  pg_primal primal = pg_measure_primal(c->p, origin, c->work);
  bool is_hopeless = false; /* c(0) is infinite */
  for (const pg_term *t = c->p->terms; t < c->p->terms + c->p->count; t++)
    is_hopeless = is_hopeless || (pg_is_constraint(t) && !(pg_sigma_to_rounding(t) >= t->least));
  if (!is_hopeless && !needs_no_proof(c, &primal))
    return;
  keep_without_dual(c, origin, &primal);
  pg_close_certificate(c, is_hopeless ? PG_INFEASIBLE : PG_OPTIMAL);
}

#if PG_HAS_SWEEPS
void pg_take_known_products(pg_certificate *c, const pg_gram *gram, pg_arena *arena) {
  c->known = pg_take_products(c->p, gram, arena);
}

void pg_forget_known_products(pg_certificate *c) {
  c->known.has_s = false;
}

const pg_real *pg_certified_product(pg_certificate *c, const pg_real *x) {
  return pg_known_product(&c->known, c->p, x);
}
#endif

void pg_remeasure_best(pg_certificate *c) {
  if (PG_HAS_SWEEPS && c->known.has_v)
    pg_copy(c->p->m, pg_certified_product(c, c->best.x), c->best.v);
  else
    pg_times(&c->p->K, c->best.x, c->best.v);
  c->primal = pg_measure_primal(c->p, &c->best, c->work);
  c->error = pg_total_error(c->p, &c->primal, &c->dual);
}

static bool proves_more(const pg_certificate *c, const pg_dual *dual) {
  return pg_sure_bound(c->p, &c->primal, dual) > pg_sure_bound(c->p, &c->primal, &c->dual);
}

/* Of two points that are as wrong as can be, the one with the lesser misfit is the better. */
static bool improves_on_best(const pg_certificate *c, const pg_primal *primal) {
  pg_real error = pg_total_error(c->p, primal, &c->dual);
  if (error < PG_INF || c->error < PG_INF)
    return error <= c->error;
  return primal->objective < PG_INF &&
         !(c->primal.of[PG_MISFIT].value <= primal->of[PG_MISFIT].value);
}

/* An offer's v may come from a copy of A, so it only earns a fresh look. */
static void close_if_optimal(pg_certificate *c) {
  if (!(c->error <= c->tol))
    return;
  pg_remeasure_best(c);
  if (c->error <= c->tol)
    pg_close_certificate(c, PG_OPTIMAL);
}

pg_dual pg_certify(pg_certificate *c, pg_point *point, bool search) {
  const pg_problem *p = c->p;
  if (pg_enter_sets(p, point->x, c->work))
    pg_times(&p->K, point->x, point->v);
  pg_real blur = PG_NAN; /* of <s, x>, if s comes from a Gram matrix */
  if (PG_HAS_SWEEPS)
    blur = pg_product_by_gram(&c->known, p, c->tol, point, c->work);
  if (!(blur >= 0))
    pg_transposed_times(&p->K, point->y, point->s);
  pg_primal primal = pg_measure_primal(p, point, c->work);
  pg_dual dual = pg_measure_dual(p, point, search, c->work);
  dual.leak += blur >= 0 ? dual.scale * blur : 0;
  bool closes = pg_total_error(p, &primal, &dual) <= c->tol;
  if (!closes && !(blur >= 0) && pg_proves_infeasible(p, point, &dual, c->work)) {
    dual.scale = 1;
    if (!p->vague)
      keep_dual(c, point, &dual);
    keep_primal(c, point, &primal);
    pg_close_certificate(c, PG_INFEASIBLE);
    return dual;
  }
  if (search)
    dual = as_multiplier(p, dual, point, point);
  if (dual.exact && dual.bound < PG_INF && (closes || proves_more(c, &dual)))
    keep_dual(c, point, &dual);
  if (needs_no_proof(c, &primal))
    keep_without_dual(c, point, &primal);
  else if (improves_on_best(c, &primal))
    keep_primal(c, point, &primal);
  close_if_optimal(c);
  return dual;
}
