#include "polargen/result.h"

pg_answers pg_take_answers(const pg_setup *setup, const pg_scheduler *s, pg_arena *arena) {
  pg_real *spare = s->work ? s->work + pg_work_entries(&setup->whole) - setup->rows : NULL;
  pg_answers answers = {s->latest.v, s->latest.y, spare, NULL, NULL, NULL, NULL};
  answers.intercept = pg_take(arena, pg_intercept_size(setup));
  if (PG_HAS_STACK && setup->whole.K.stack) {
    answers.multipliers = s->latest.y;
    answers.fit = pg_take(arena, setup->rows);
    answers.y = pg_take(arena, setup->rows);
    answers.levels = pg_take(arena, setup->statement.term_count - PG_FURTHER);
    answers.level_sensitivity = pg_take(arena, setup->statement.term_count - PG_FURTHER);
  }
  return answers;
}

pg_result pg_blank_result(pg_status status) {
  const pg_real none = PG_NAN;
  pg_result result = {.status = status, .error = {NULL, NULL, PG_NO_INDEX, PG_NO_INDEX}};
  result.objective = result.lower_bound = result.gap = result.misfit = result.intercept = none;
  result.alpha = result.xi = result.sigma_sensitivity = result.penalty_weight = none;
  result.conditions = (pg_conditions){none, none, none, none};
  return result;
}

/* The paper's four conditions, multiplied through by the bound. Each role has its share of the gap:
 * the costs' is how far they are from their multipliers' linear minorants, and so is the rest. */
static pg_conditions measure_conditions(const pg_scheduler *s) {
  const pg_problem *p = s->whole;
  const pg_certificate *c = &s->certificate;
  const pg_point *best = &c->best;
  pg_real f = c->primal.objective, bound = c->dual.bound, paired = 0, excess = 0, activity = 0;
  if (pg_largest(p->m, best->y) == 0)
    return (pg_conditions){0, 0, f == bound ? 0 : 1 - bound / f, 0};
  for (size_t k = 0; k < p->count; k++) {
    const pg_term *t = &p->terms[k];
    const pg_standing *own = &c->primal.of[k];
    pg_real miss = t->role == PG_LEVEL ? own->value - t->sigma : 0;
    if (t->role == PG_COST)
      paired += pg_dot(t->size, pg_argument_of(p, t, best, s->work), pg_multiplier_of(t, best));
    excess += miss != 0 ? miss * best->xi[k] : 0;
    if (k < PG_FURTHER && pg_is_constraint(t) && (miss != 0 || own->distance != 0))
      activity = miss != 0 ? pg_abs(miss) / t->sigma : own->distance / own->span;
  }
  pg_real support = pg_measure_dual(p, best, false, s->work).support;
  pg_real conjugate = c->dual.support - bound;
  return (pg_conditions){activity, pg_abs(support - conjugate - bound) / bound,
                         pg_abs(f + conjugate - paired) / pg_max(f, bound),
                         pg_abs(excess + paired - support) / bound};
}

/* What multiplies the internal objective, to give the caller's. */
static pg_real unit_of_cost(const pg_scheduler *s) {
  return pg_minimizes_f(s->whole) ? s->units.f_factor : s->units.g_factor;
}

/* Adds the derivative in b of one of the misfit's atoms: its multiplier y for a residual, and
 * xi dh/db for a function of the fit. Labels have none. */
static void add_slope_in_b(const pg_scheduler *s, const pg_function *h, pg_argument argument,
                           const pg_real *y, pg_real xi, const pg_answers *answers) {
  size_t m = s->whole->K.a->rows;
  pg_real *out = answers->b_sensitivity;
  (void)h, (void)argument;
  if (PG_HAS_SIGNS && argument == PG_OF_MARGIN && xi != 0) {
    pg_fill(m, PG_NAN, out);
  } else if (PG_HAS_SIGNS && argument == PG_OF_FIT && xi != 0) {
    h->kernels.b_slopes(h, answers->fit, s->work);
    pg_add(m, out, unit_of_cost(s) * xi, s->work, out);
  } else if (xi != 0) {
    pg_add(m, out, unit_of_cost(s), y, out);
  }
}

#if PG_HAS_STACK
static void add_slopes_in_b(const pg_setup *setup, const pg_scheduler *s, pg_real xi,
                            const pg_answers *answers) {
  const pg_stated *misfit = &setup->statement.terms[PG_MISFIT];
  for (size_t k = 0; k < misfit->end_atom; k++) {
    const pg_block *b = &setup->stack.blocks[k];
    const pg_real *y = pg_back_through_maps(&setup->stack, b, s->certificate.best.y + b->at);
    pg_scale(setup->rows, b->scale, y, s->work);
    add_slope_in_b(s, b->h, setup->statement.room.atoms[k].argument, s->work,
                   b->h == misfit->h ? xi : xi * b->h->factor, answers);
  }
}
#endif

/* A cost with a weight of 0 is a set, and has no xi. */
static pg_real callers_xi(const pg_setup *setup, const pg_scheduler *s, size_t k) {
  const pg_term *t = &s->whole->terms[k];
  pg_real xi = t->role == PG_COST ? t->weight : s->certificate.best.xi[k];
  return t->role == PG_IN_DOMAIN ? 0 : unit_of_cost(s) * xi / pg_factor_of(setup, k);
}

static bool has_only_gauge_costs(const pg_problem *p) {
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    if (t->role == PG_COST && t->h->kernels.conjugate)
      return false;
  return true;
}

static void add_dual_facts(const pg_setup *setup, const pg_scheduler *s, const pg_answers *answers,
                           pg_result *result) {
  const pg_problem *p = s->whole;
  const pg_certificate *c = &s->certificate;
  pg_real cost = c->primal.objective, bound = c->dual.bound;
  if (result->status != PG_OPTIMAL) /* nothing has shown that its rounding is small */
    bound = pg_max(pg_sure_bound(p, &c->primal, &c->dual), pg_least_cost(p));
  result->lower_bound = pg_callers_bound(p, s->units, bound, c->dual.pinned);
  pg_real lost = pg_callers_bound(p, s->units, 0, 1) / unit_of_cost(s);
  pg_real gap = cost - bound + (1 - c->dual.pinned) * lost;
  result->gap = gap == 0 ? 0 : gap / (cost + lost);
  if (!has_only_gauge_costs(p) && c->dual.bound > 0)
    result->alpha = 1 - c->dual.support / c->dual.bound;
  pg_real of_misfit = callers_xi(setup, s, PG_MISFIT), of_f = callers_xi(setup, s, PG_OBJECTIVE);
  result->sigma_sensitivity = 0 - of_misfit / of_f;
  result->penalty_weight = of_f / of_misfit;
  result->conditions = measure_conditions(s);
  pg_fill(setup->rows, 0, answers->b_sensitivity);
  pg_real xi = of_misfit * s->units.g_factor / unit_of_cost(s);
  if (PG_HAS_STACK && p->K.stack)
    add_slopes_in_b(setup, s, xi, answers);
  else
    add_slope_in_b(s, p->terms[PG_MISFIT].h, setup->statement.room.atoms->argument, c->best.y, xi,
                   answers);
}

/* The fit and y, on the rows of A. */
static void write_rows(const pg_setup *setup, const pg_point *best, pg_real scale,
                       const pg_answers *answers) {
  const pg_operator *k = &setup->whole.K;
  if (PG_HAS_STACK && k->stack) {
    pg_fit_times(k, best->x, answers->fit);
    pg_gather_stack(k->stack, true, best->y, setup->rows, answers->y);
  } else if (PG_HAS_SIGNS && k->signs) {
    pg_multiply(k->rows, k->signs, best->v, answers->fit);
    pg_multiply(k->rows, k->signs, best->y, answers->y);
  } else {
    pg_copy(k->rows, best->v, answers->fit);
    pg_copy(k->rows, best->y, answers->y);
  }
  for (size_t i = 0; i < setup->rows; i++) {
    answers->fit[i] =
        answers->fit[i] + pg_shift_at(setup, i) + pg_entry_of(&setup->statement.offset, i);
    answers->y[i] = scale * answers->y[i] + 0;
  }
}

#if PG_HAS_STACK
/* A block's multiplier is that of its argument before it was scaled. */
static void add_further_terms(const pg_setup *setup, const pg_scheduler *s, pg_real scale,
                              const pg_answers *answers, pg_result *result) {
  const pg_certificate *c = &s->certificate;
  result->level_count = setup->statement.term_count - PG_FURTHER;
  result->levels = answers->levels;
  result->level_sensitivity = answers->level_sensitivity;
  for (size_t l = 0, k = PG_FURTHER; l < result->level_count; l++, k++) {
    answers->levels[l] = pg_factor_of(setup, k) * c->primal.of[k].value;
    answers->level_sensitivity[l] =
        result->status == PG_INFEASIBLE ? PG_NAN : 0 - callers_xi(setup, s, k);
  }
  result->multiplier_count = s->whole->m;
  result->multipliers = answers->multipliers;
  for (const pg_block *b = setup->stack.blocks; b < setup->stack.blocks + setup->stack.count; b++)
    pg_scale(b->rows, scale * pg_abs(b->scale), c->best.y + b->at, answers->multipliers + b->at);
}
#endif

pg_result pg_make_result(const pg_setup *setup, const pg_scheduler *s, const pg_answers *answers,
                         pg_real *x) {
  const pg_certificate *c = &s->certificate;
  const pg_point *best = &c->best;
  pg_result result = pg_blank_result(pg_status_of(s));
  bool infeasible = result.status == PG_INFEASIBLE;
  pg_real unit = infeasible ? c->dual.support : c->dual.bound;
  if (!infeasible && !pg_minimizes_f(s->whole))
    unit = pg_callers_bound(s->whole, s->units, unit, c->dual.pinned) / s->units.g_factor;
  pg_real scale = unit > 0 ? 1 / unit : 0;
  pg_copy(setup->data.A.cols, best->x + pg_intercept_size(setup), x);
  write_rows(setup, best, scale, answers);
  result.fit = answers->fit;
  result.y = answers->y;
  result.b_sensitivity = answers->b_sensitivity;
  result.objective = s->units.f_factor * c->primal.of[PG_OBJECTIVE].value;
  result.misfit = s->units.g_factor * c->primal.of[PG_MISFIT].value;
  if (PG_HAS_OUTLIERS && s->whole->far.count > 0) { /* back where the caller has them */
    const pg_function *g = s->whole->terms[PG_MISFIT].h;
    pg_add(g->size, setup->data.b, -1, answers->fit, s->work);
    result.misfit = s->units.g_factor * g->kernels.value(g, s->work);
  }
  result.intercept = 0;
  if (PG_HAS_INTERCEPT && setup->model.intercept) {
    for (size_t j = 0; j < pg_intercept_size(setup); j++)
      answers->intercept[j] = best->x[j] + pg_intercept_offset(setup, best->x, j);
    result.intercept = *answers->intercept;
    if (PG_HAS_WIDTH)
      result.intercepts = answers->intercept;
  }
  result.xi = scale * callers_xi(setup, s, PG_MISFIT) / unit_of_cost(s);
  result.alpha = 0;
  if (infeasible) {
    result.lower_bound = PG_INF;
    pg_fill(setup->rows, PG_NAN, answers->b_sensitivity);
  } else {
    add_dual_facts(setup, s, answers, &result);
  }
  if (PG_HAS_STACK && s->whole->K.stack)
    add_further_terms(setup, s, scale, answers, &result);
  result.iterations = s->iterations;
  result.newton_steps = s->newton_steps;
  result.seconds = pg_seconds_since(s->whole->watch->start);
  return result;
}
