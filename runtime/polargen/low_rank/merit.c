#include "polargen/low_rank/merit.h"

/* Where no row has curvature, this share of the stiffness stands in: some soon will. */
#define LEAST_CURVATURE PG_REAL(1e-3)

void pg_take_merit(pg_merit *merit, const pg_problem *p, const pg_lifting *l, size_t rank,
                   pg_arena *arena) {
  *merit = (pg_merit){.p = p, .l = l};
  pg_take_shortcut(&merit->shortcut, l, rank, arena);
  merit->centre.y = pg_take(arena, p->m);
  merit->next.y = pg_take(arena, p->m);
  merit->onto.at.p = merit->shifted = pg_take(arena, p->m);
  merit->onto.at.x = pg_take(arena, p->m);
  merit->onto.at.slope = pg_take(arena, p->m);
  merit->onto.border = pg_take(arena, p->m);
}

/* Writes the prox of the misfit's term, and returns the term's value there. */
static pg_real prox_of_misfit(pg_merit *merit) {
  const pg_term *misfit = &merit->p->terms[PG_MISFIT];
  pg_prox *at = &merit->onto.at;
  if (misfit->role == PG_COST) {
    at->theta = misfit->weight / merit->stiffness;
    return misfit->weight * misfit->h->kernels.prox(misfit->h, at);
  }
  if (misfit->role == PG_LEVEL && misfit->h->kernels.project) /* which can spare the border */
    at->theta = misfit->h->kernels.project(misfit->h, at, misfit->aim, NULL);
  else
    pg_prox_of_term(misfit, 1 / merit->stiffness, &merit->onto);
  return 0;
}

/* `shifted` holds A X. */
PG_HOT
static pg_real envelope_of_misfit(pg_merit *merit) {
  const pg_problem *p = merit->p;
  const pg_real *c = p->c, *centre = merit->centre.y, *nearest = merit->onto.at.x;
  pg_real *shifted = merit->shifted, *y = merit->next.y;
  pg_real stiffness = merit->stiffness, softness = 1 / stiffness, squares = 0, moves = 0;
  if (p->K.signs)
    pg_multiply(p->m, p->K.signs, shifted, shifted);
  PG_SIMD
  for (size_t i = 0; i < p->m; i++)
    shifted[i] = (c[i] - shifted[i]) + softness * centre[i];
  pg_real value = prox_of_misfit(merit);
  PG_SIMD_SUM(squares, moves)
  for (size_t i = 0; i < p->m; i++) {
    y[i] = stiffness * (shifted[i] - nearest[i]);
    squares += y[i] * y[i];
    moves += (y[i] - centre[i]) * (y[i] - centre[i]);
  }
  merit->move = moves == 0 ? 0 : pg_min(1, pg_sqrt(moves / squares));
  merit->rounding = PG_FEW_ROUNDINGS * pg_sqrt(squares) * p->length;
  return value + softness * squares / 2;
}

static pg_real stiffness_of_budget(const pg_merit *merit) {
  return merit->stiffness * merit->gain;
}

static pg_real envelope_of_objective(pg_merit *merit, pg_real size) {
  const pg_term *f = &merit->p->terms[PG_OBJECTIVE];
  if (!pg_is_constraint(f)) {
    merit->next.weight = f->weight;
    return f->weight * size;
  }
  pg_real stiffness = stiffness_of_budget(merit);
  pg_real weight = pg_max(0, merit->centre.weight + stiffness * (size - f->sigma));
  merit->next.weight = weight;
  merit->move = pg_max(
      merit->move, pg_min(1, pg_abs(weight - merit->centre.weight) / pg_scale_of_weight(merit)));
  return weight * weight / stiffness / 2;
}

const pg_real *pg_pull_of(const pg_merit *merit) {
  if (!merit->p->K.signs)
    return merit->next.y;
  pg_multiply(merit->p->m, merit->p->K.signs, merit->next.y, merit->shifted);
  return merit->shifted;
}

pg_real pg_evaluate_merit(pg_merit *merit, pg_tile w, pg_real *gradient) {
  const pg_lifting *l = &merit->shortcut.close;
  size_t size = pg_tile_size(w);
  pg_measure_factor(l, w, merit->shifted);
  pg_real value = envelope_of_misfit(merit);
  pg_real square = pg_dot(size, w.at, w.at);
  value += envelope_of_objective(merit, l->share * square);
  merit->rounding += PG_MANY_ROUNDINGS * pg_abs(value) +
                     pg_blur_of_shortcut(&merit->shortcut) * pg_sqrt(square) * merit->next.weight;
  pg_dual_times(l, pg_pull_of(merit), w, true, gradient);
  pg_add(size, gradient, -merit->next.weight, w.at, gradient);
  pg_scale(size, -2 * l->share, gradient, gradient);
  return value;
}

pg_real pg_curvature_of(const pg_merit *merit) {
  pg_real slope = pg_sum(merit->p->m, merit->onto.at.slope) / (pg_real)merit->p->m;
  return merit->gain * merit->stiffness * pg_max(1 - slope, LEAST_CURVATURE);
}

void pg_set_stiffness(pg_merit *merit, pg_real stiffness) {
  merit->onto.at.theta *= merit->stiffness / stiffness;
  merit->stiffness = stiffness;
}

void pg_start_weight(pg_merit *merit, pg_real weight) {
  merit->centre.weight = weight + stiffness_of_budget(merit) * merit->p->terms[PG_OBJECTIVE].sigma;
}

void pg_recentre(pg_merit *merit) {
  pg_copy(merit->p->m, merit->next.y, merit->centre.y);
  merit->centre.weight = merit->next.weight;
}

void pg_write_multipliers(const pg_merit *merit, pg_point *point) {
  pg_copy(merit->p->m, merit->next.y, point->y);
  point->xi[PG_MISFIT] = merit->onto.at.theta * merit->stiffness;
  point->xi[PG_OBJECTIVE] = merit->next.weight;
}
