/* The workspace of a solver, measured by stating its problem to the runtime as it will. */
#include "emit/kernels.h"
#include "emit/kernels/families.h"
#include "plan/plan.h"
#include "polargen/functions/cornered.h"
#include "polargen/functions/entrywise.h"
#include "polargen/functions/moduli.h"
#include "polargen/functions/nonnegative.h"
#include "polargen/functions/pieces.h"
#include "polargen/functions/plq.h"
#include "polargen/functions/smooth.h"
#include "polargen/plan/stages.h"
#include "polargen/problem/bounds.h"
#include "polargen/problem/difference.h"
#include "polargen/problem/gradient.h"
#include "polargen/problem/rules.h"
#include "polargen/problem/stated.h"

/* Constructors read no array, so these only show that there is one. */
static const pg_real some_weights[1] = {1};
static const int some_labels[1] = {0};

static void measure_gauge(pg_function *h, const gauge *g) {
  if (gauge_has_data(g) && g->kind->data == LABELS)
    h->labels = some_labels;
  if (g->group_weights || (gauge_has_data(g) && g->kind->data != LABELS))
    h->weights = some_weights;
  if (g->kind->block > 0)
    g->kind->construct.blocks(h, g->kind->block * h->width);
  else if (g->kind->size_count == 0)
    g->kind->construct.vector(h);
  else if (g->kind->size_count == 1)
    g->kind->construct.square(h, (size_t)g->shape[0]->number);
  else
    g->kind->construct.matrix(h, (size_t)g->shape[0]->number, (size_t)g->shape[1]->number);
  h->real_count += computes_weights(g) ? g->table.count : 0;
}

static pg_piece some_piece(const pg_function *h, size_t k) {
  (void)h, (void)k;
  return (pg_piece){-1, 1, 1, 0, 1};
}

static void describe_loss(const pg_function *h, pg_smooth_form *form) {
  (void)h, (void)form;
}

static void describe_divergence(const pg_function *h, pg_smooth_form *form) {
  (void)h;
  form->b_message = "";
}

/* In place of the solver's params. A constructor finds its own atom as the latest. */
typedef struct stand_in {
  const spec *spec;
  const function **latest;
} stand_in;

static void measure_family(pg_function *h) {
  const function *f = h->params;
  if (f->gauge) {
    measure_gauge(h, f->gauge);
  } else if (f->smooth) {
    pg_smooth(h, is_of_fit(f) ? describe_divergence : describe_loss);
    if (f->loss) /* it keeps the divergence's kernel of b, in place of a generated one */
      pg_loss(h, describe_loss, has_closed_end(f->loss));
  } else if (is_in_pieces(f->plq)) {
    pg_pieces(h, f->plq->entries->piece_count, some_piece);
    h->sparse = f->plq->entries->sparse;
  } else {
    pg_plq(h, f->plq->block, f->plq->order, f->plq->W.rows);
  }
}

static void measure_sum_or_family(pg_function *h) {
  const function *f = h->params;
  h->weights = f->weights ? some_weights : NULL;
  if (f->corner) {
    pg_cornered(h, measure_family, some_piece);
    h->sparse = f->corner->sparse;
  } else if (is_entrywise(f)) {
    pg_entrywise(h, measure_family);
  } else {
    measure_family(h);
  }
}

/* The function keeps its atom as its params, for the constructors of single entries. */
static pg_real measure_atom(pg_function *h) {
  const function *f = *((const stand_in *)h->params)->latest;
  h->params = f;
  pg_moduli(h, f->of_moduli ? 2 : 1, measure_sum_or_family, f->of_moduli && may_have_dead_zone(f));
  if (f->nonnegative)
    pg_nonnegative(h);
  return 1;
}

/* ---- The calls that statement.c prints ---- */

static pg_entries some_entries(given_entries e) {
  return (pg_entries){e.vector, e.vector ? some_weights : NULL, e.vector ? 0 : e.number->number};
}

/* A spec that fixes its workspace has no matrix, and no picture whose sides are params. */
static void state_step(pg_statement *s, const map_step *step) {
  if (step->kind == STEP_DIFFERENCE)
    pg_map_by_difference(s, step->order);
  else if (step->kind == STEP_GRADIENT)
    pg_map_by_gradient(s, step->shape[0]->number, step->shape[1]->number);
  else
    pg_subtract_from(s, some_entries(step->minuend));
}

static void state_atom(pg_statement *s, const stand_in *params, const composite *atom) {
  static const pg_argument arguments[] = {
      [FROM_RESIDUAL] = PG_OF_RESIDUAL, [FROM_FIT] = PG_OF_FIT, [FROM_MARGIN] = PG_OF_MARGIN};
  if (atom->map.source == FROM_X)
    pg_take_x(s);
  else
    pg_take_fit(s, arguments[atom->map.source]);
  for (size_t k = 0; k < atom->map.count; k++)
    state_step(s, &atom->map.steps[k]);
  *params->latest = &atom->h;
  pg_apply(s, measure_atom);
}

static void state_composite(pg_statement *s, const stand_in *params, const composite *f) {
  if (f->kind == AN_ATOM)
    state_atom(s, params, f);
  for (size_t k = 0; k < f->operands.count; k++) {
    state_composite(s, params, f->operands.at[k]);
    if (f->kind == A_MAXIMUM && k > 0)
      pg_take_larger(s);
  }
  if (f->kind == A_SUM)
    pg_add_up(s, f->operands.count);
}

static void state_term(pg_statement *s, const stand_in *params, const term *t) {
  if (t->role == ROLE_BOUNDS) {
    pg_keep_between(s, some_entries(t->lo), some_entries(t->hi));
    return;
  }
  state_composite(s, params, t->f);
  if (needs_sum_of_one(*params->spec->terms, t))
    pg_add_up(s, 1);
  if (t->role == ROLE_COST)
    pg_minimize(s);
  else if (t->sigma == SIGMA)
    pg_meet_sigma(s);
  else
    pg_keep_within(s, t->sigma->has_param ? 1 : t->sigma->number);
}

static void state_terms(pg_statement *s, const void *data) {
  const stand_in *params = data;
  term_list terms = *params->spec->terms;
  state_term(s, params, misfit_of(terms));
  if (params->spec->offset)
    pg_add_to_fit(s, some_entries((given_entries){params->spec->offset, NULL}));
  for (const term *t = terms.at; t < terms.at + terms.count; t++)
    if (t != misfit_of(terms))
      state_term(s, params, t);
}

/* A solver that always holds its own runtime has room for only its own terms and methods. This is
 * less than it saves. */
static size_t bytes_left_out(statement_size size, trait_set traits) {
  enum { POINTS = 3, DUALS = 2, PRIMALS = 2 };
  size_t of_term = sizeof(pg_term) + sizeof(pg_stated) + sizeof(pg_real *);
  of_term += (POINTS + 2 * DUALS) * sizeof(pg_real) + PRIMALS * sizeof(pg_standing);
  size_t spare = PG_MOST_TERMS - size.terms, bytes = spare * of_term + 2 * sizeof(pg_team *);
  bytes += traits & HAS_WORKING_SET ? spare * sizeof(pg_term) : sizeof(pg_working_set);
  bytes += traits & HAS_SWEEPS ? 0 : sizeof(pg_descent) + sizeof(pg_products);
  bytes += traits & HAS_WORKING_SET && !(traits & HAS_TURNS) ? sizeof(pg_turned) : 0;
  return bytes + (traits & HAS_SYSTEM ? 0 : sizeof(pg_system));
}

/* No field of the params is larger than a double, and they have one more if they have none. */
pg_needs kernel_work_needs(const spec *s) {
  statement_size size = size_of_statement(*s->terms, s->intercept);
  const pg_model stated = {.state = state_terms,
                           .function_count = size.functions,
                           .map_count = size.maps,
                           .parts = parts_of(plan_of(s).traits),
                           .intercept = s->intercept,
                           .is_complex = s->is_complex,
                           .params_size = (s->input_count + 1) * sizeof(double)};
  const function *latest = NULL;
  const stand_in params = {s, &latest};
  const pg_data data = {.A = {.rows = s->rows, .cols = s->cols}, .params = &params};
  pg_needs needs = pg_work_needs(&stated, &data);
  needs.bytes -= s->is_float ? bytes_left_out(size, plan_of(s).traits) : 0;
  return needs;
}
