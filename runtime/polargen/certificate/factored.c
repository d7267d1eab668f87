#include "polargen/certificate/factored.h"

void pg_take_factored(pg_factored_certificate *c, pg_certificate *pair, const pg_lifting *l,
                      size_t rank, pg_arena *arena) {
  c->pair = pair;
  pg_take_ceiling(&c->ceiling, l, rank, arena);
  c->best = pg_take_factor(l, rank, arena);
  c->best.cols = 0;
  c->signed_y = pg_take(arena, l->m);
}

void pg_open_factored(pg_factored_certificate *c, const pg_point *origin) {
  c->best.cols = 0;
  c->is_proved = true;
  c->chance = 0;
  c->ceiling.seed = ~PG_FIRST_SEED;
  pg_forget_best(c->pair, origin);
  pg_judge_origin(c->pair, origin);
}

/* K is A with the signs of its rows, so K' y is A' of this. */
static const pg_real *with_signs(const pg_factored_certificate *c, const pg_real *y) {
  const pg_problem *p = c->pair->p;
  if (!p->K.signs)
    return y;
  pg_multiply(p->m, p->K.signs, y, c->signed_y);
  return c->signed_y;
}

static pg_primal measure_factor(const pg_factored_certificate *c, pg_tile w, pg_point *point) {
  const pg_problem *p = c->pair->p;
  const pg_lifting *l = c->ceiling.l;
  pg_fill(p->n, 0, point->x);
  point->x[0] = l->share * pg_dot(pg_tile_size(w), w.at, w.at);
  pg_measure_factor(l, w, point->v);
  if (p->K.signs)
    pg_multiply(p->m, p->K.signs, point->v, point->v);
  return pg_measure_primal(p, point, c->pair->work);
}

static pg_dual measure_at_polar(const pg_factored_certificate *c, pg_point *point, pg_real polar) {
  const pg_problem *p = c->pair->p;
  pg_fill(p->n, 0, point->s);
  point->s[0] = polar;
  pg_dual dual = pg_measure_dual(p, point, false, c->pair->work);
  dual.exact = dual.exact && polar < PG_INF && pg_is_finite(dual.bound);
  return dual;
}

static pg_real prove_polar(pg_factored_certificate *c, const pg_real *y, pg_real wanted) {
  c->chance += c->ceiling.is_exact ? 0 : PG_CHANCE_OF_CEILING;
  return pg_find_ceiling(&c->ceiling, with_signs(c, y), wanted);
}

/* A y that proves no more than 0 does is dropped. */
static pg_real error_of_pair(const pg_problem *p, const pg_primal *primal, pg_dual *dual) {
  const pg_dual none = pg_trivial_dual(p);
  if (!dual->exact || !(dual->bound > none.bound))
    *dual = none;
  return pg_total_error(p, primal, dual);
}

static void keep_factor(pg_factored_certificate *c, pg_tile w, const pg_point *point,
                        const pg_primal *primal, const pg_dual *dual) {
  pg_keep_pair(c->pair, point, primal, dual);
  c->best.cols = w.cols;
  pg_copy_tile(w, c->best);
}

/* Of two points that are as wrong as can be, the one with the lesser misfit is the better. */
static bool is_better_pair(const pg_certificate *pair, const pg_primal *primal, pg_real error) {
  if (error < PG_INF || pair->error < PG_INF)
    return error <= pair->error;
  return primal->of[PG_MISFIT].value <= pair->primal.of[PG_MISFIT].value;
}

pg_appraisal pg_certify_factor(pg_factored_certificate *c, pg_tile w, pg_point *point,
                               pg_real outside) {
  pg_certificate *pair = c->pair;
  pg_primal primal = measure_factor(c, w, point);
  pg_appraisal found = {
      .polar = pg_max(outside, pg_split_dual(&c->ceiling, with_signs(c, point->y), w))};
  pg_dual dual = measure_at_polar(c, point, found.polar), none = pg_trivial_dual(pair->p);
  bool is_proved = pg_total_error(pair->p, &primal, &none) <= pair->tol;
  dual = is_proved ? none : dual;
  found.error = error_of_pair(pair->p, &primal, &dual);
  if (!is_proved && found.error <= pair->tol) {
    found.polar = prove_polar(c, point->y, found.polar * (1 + (pair->tol - found.error) / 2));
    dual = measure_at_polar(c, point, found.polar);
    found.error = error_of_pair(pair->p, &primal, &dual);
    found.refuted = !(found.error <= pair->tol);
    is_proved = true;
  }
  found.bound = dual.bound;
  if (is_better_pair(pair, &primal, found.error)) {
    keep_factor(c, w, point, &primal, &dual);
    c->is_proved = is_proved;
  }
  if (c->is_proved && pair->error <= pair->tol)
    pg_close_certificate(pair, PG_OPTIMAL);
  return found;
}

void pg_certify_separation(pg_factored_certificate *c, pg_point *point) {
  pg_certificate *pair = c->pair;
  pg_tile empty = pg_tile_columns(c->best, 0, 0);
  pg_primal primal = measure_factor(c, empty, point);
  pg_dual dual = measure_at_polar(c, point, 0);
  if (!pg_proves_infeasible(pair->p, point, &dual, pair->work))
    return;
  pg_split_dual(&c->ceiling, with_signs(c, point->y), empty);
  dual = measure_at_polar(c, point, prove_polar(c, point->y, 0));
  if (!pg_proves_infeasible(pair->p, point, &dual, pair->work))
    return;
  dual.scale = 1;
  keep_factor(c, empty, point, &primal, &dual);
  c->is_proved = true;
  pg_close_certificate(pair, PG_INFEASIBLE);
}

void pg_prove_best(pg_factored_certificate *c) {
  pg_certificate *pair = c->pair;
  pg_point *best = &pair->best;
  if (!c->is_proved && pg_largest(pair->p->m, best->y) != 0) {
    pg_split_dual(&c->ceiling, with_signs(c, best->y), c->best);
    pg_dual dual = measure_at_polar(c, best, prove_polar(c, best->y, best->s[0]));
    error_of_pair(pair->p, &pair->primal, &dual);
    pg_keep_pair(pair, best, &pair->primal, &dual);
  }
  c->is_proved = true;
}

pg_sigma_range pg_range_of_misfit(const pg_certificate *pair, const pg_point *origin) {
  const pg_term *misfit = &pair->p->terms[PG_MISFIT];
  pg_standing own = pg_measure_primal(pair->p, origin, pair->work).of[PG_MISFIT];
  pg_real least = misfit->h->factor * misfit->least;
  pg_real empty = own.distance <= own.noise ? misfit->h->factor * own.value : PG_INF;
  return (pg_sigma_range){
      PG_OPTIMAL, {NULL, NULL, PG_NO_INDEX, PG_NO_INDEX}, least, empty, empty - least};
}
