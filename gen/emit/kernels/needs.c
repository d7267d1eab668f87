/* The workspace of a solver, measured by running the runtime's constructors as it will. */
#include "emit/kernels.h"
#include "emit/kernels/families.h"
#include "polargen/functions/cornered.h"
#include "polargen/functions/entrywise.h"
#include "polargen/functions/nonnegative.h"
#include "polargen/functions/pieces.h"
#include "polargen/functions/plq.h"
#include "polargen/functions/smooth.h"

/* Constructors read no array, so these only show that there is one. */
static const pg_real some_weights[1] = {1};
static const int some_labels[1] = {0};

static void measure_gauge(pg_function *h, const gauge *g) {
  if (gauge_has_data(g) && g->kind->data == LABELS)
    h->labels = some_labels;
  if (g->group_weights || (gauge_has_data(g) && g->kind->data != LABELS))
    h->weights = some_weights;
  if (g->kind->size_count == 0)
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

static term_list terms_of(const pg_function *h) {
  return *(*(const spec *const *)h->params)->terms;
}

static void measure_atom(pg_function *h, term_role role) {
  const function *f = &first_term(terms_of(h), role)->h;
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

static void measure_objective_entry(pg_function *h) {
  measure_atom(h, ROLE_COST);
}

static void measure_constraint_entry(pg_function *h) {
  measure_atom(h, ROLE_LEVEL);
}

static pg_real measure(pg_function *h, term_role role) {
  const term *t = first_term(terms_of(h), role);
  void (*entry)(pg_function *) =
      role == ROLE_COST ? measure_objective_entry : measure_constraint_entry;
  h->weights = t->h.weights ? some_weights : NULL;
  if (t->h.corner) {
    pg_cornered(h, entry, some_piece);
    h->sparse = t->h.corner->sparse;
  } else if (is_entrywise(&t->h)) {
    pg_entrywise(h, entry);
  } else {
    measure_atom(h, role);
  }
  if (sign_set_of(terms_of(h), t))
    pg_nonnegative(h);
  return 1;
}

static pg_real measure_objective(pg_function *h) {
  return measure(h, ROLE_COST);
}

static pg_real measure_constraint(pg_function *h) {
  return measure(h, ROLE_LEVEL);
}

static void state_for_measure(pg_statement *statement, const void *params) {
  pg_take_fit(statement, (*(const spec *const *)params)->argument);
  pg_apply(statement, measure_constraint);
  pg_meet_sigma(statement);
  pg_take_x(statement);
  pg_apply(statement, measure_objective);
  pg_minimize(statement);
}

pg_needs kernel_work_needs(const spec *s) {
  const pg_model model = {.state = state_for_measure,
                          .function_count = 2,
                          .intercept = s->intercept,
                          .params_size = (s->input_count + 1) * sizeof(double)};
  const spec **params = pool_allocate(1, model.params_size);
  params[0] = s;
  const pg_data data = {.A = {.rows = s->rows, .cols = s->cols}, .params = params};
  return pg_work_needs(&model, &data);
}
