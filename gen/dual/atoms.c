/* The letters that each family of functions needs. */
#include "dual/model.h"

#include "expr/elementary.h"

#include <math.h>

static expr own(const part *t, wish w) {
  return letter(&t->model->letters, t, w);
}

static expr size_of(const part *t) {
  return symbol_of(entry_index(t))->wish.rows;
}

const piecewise *piecewise_of(const part *t) {
  return t->h->plq && t->h->plq->entry_count == 1 ? t->h->plq->entries : NULL;
}

static expr vector_entry(const part *t, const char *name) {
  return entry(input_letter(&t->model->letters, name, size_of(t)), entry_index(t));
}

expr entry_weight(const part *t) {
  return t->h->weights ? vector_entry(t, t->h->weights) : ex_number(1);
}

expr weighted_total(const part *t, expr e) {
  return total(t->h->weights ? ex_mul(entry_weight(t), e) : e, entry_index(t));
}

expr in_row(const part *t, expr e) {
  const loss *l = t->h->loss;
  if (!l)
    return e;
  e = without_guards(e);
  for (size_t k = 1; k < l->data.count; k++)
    e = ex_replace(e, l->data.at[k], vector_entry(t, l->data.at[k]->name));
  return ex_replace(e, OBSERVATION, entry(data_letter(t->model), entry_index(t)));
}

expr call_in_row(const part *t, expr name, expr point) {
  return t->h->loss ? call_with_two(name, point, in_row(t, OBSERVATION)) : call(name, point);
}

static facts with_conditions(facts known, const part *t, inequality_list list) {
  for (size_t k = 0; k < list.count; k++) {
    const inequality *b = &list.at[k];
    expr subject = in_row(t, b->subject);
    if (isfinite(b->lo))
      known = assuming(known, ex_sub(subject, ex_number(b->lo)), b->lo_open);
    if (isfinite(b->hi))
      known = assuming(known, ex_sub(ex_number(b->hi), subject), b->hi_open);
  }
  return known;
}

facts with_data_of(facts known, const part *t) {
  const loss *l = t->h->loss;
  if (l && has_one_formula(l))
    known = with_conditions(with_conditions(known, t, l->defined), t, l->cases->conditions);
  return assuming(known, entry_weight(t), false);
}

static expr gauge_data_letter(const part *t) {
  const gauge *g = t->h->gauge;
  if (g->vector)
    return input_letter(&t->model->letters, g->vector, size_of(t));
  return own(
      t, (wish){g->kind->data == LABELS ? "c d e" : "omega w c", GIVEN_VECTOR, .rows = size_of(t)});
}

expr gauge_at(const part *t, operation_kind kind, expr v) {
  const gauge *g = t->h->gauge;
  alphabet *letters = &t->model->letters;
  expr none = ex_number(0), data = none, index = entry_index(t), rank = none, inner_rank = none;
  if (gauge_has_data(g))
    data = gauge_data_letter(t);
  if (g->kind->data == LABELS || g->kind->block > 0 ||
      (g->kind->of_responses && g->kind->ignores_signs))
    index = own(t, (wish){"J K G", .kind = INDEX});
  if (g->kind->data == RANKED_WEIGHTS || g->kind->needs_lapack)
    rank = letter(letters, NULL, (wish){"k l", .kind = INDEX});
  if (g->kind->data == RANKED_WEIGHTS)
    inner_rank = letter(letters, NULL, (wish){"l h", .kind = INDEX});
  expr rows = g->kind->size_count > 0 ? g->shape[0] : none;
  if (g->kind->of_responses || g->kind->block > 0)
    rows = ex_scale(fmax((double)g->kind->block, 1), responses_letter(t->model));
  expr cols = g->kind->size_count > 1 ? g->shape[1] : rows;
  expr weights = g->group_weights ? input_letter(letters, g->group_weights, size_of(t)) : none;
  return gauge_operation(g, kind,
                         (expr[]){v, data, none, index, rank, inner_rank, rows, cols, weights});
}

static expr table_letter(const part *t, const char *choices, symbol_kind kind, expr_matrix m) {
  return own(t,
             (wish){choices, kind, ex_number((double)m.rows), .cols = ex_number((double)m.cols)});
}

plq_letters letters_of_plq(const part *t) {
  const plq *h = t->h->plq;
  expr length = ex_scale((double)h->order, symbol_of(block_index(t))->wish.rows);
  plq_letters named = {.u = own(t, (wish){"u v h", UNKNOWN_VECTOR, .rows = length})};
  if (h->W.rows > 0) {
    named.W = table_letter(t, "W V", GIVEN_MATRIX, h->W);
    named.w = table_letter(t, "w c d", GIVEN_VECTOR, h->w);
  }
  if (h->has_curvature)
    named.L = table_letter(t, "L R", GIVEN_MATRIX, h->L);
  if (!h->has_identity_B)
    named.B = table_letter(t, "B C", GIVEN_MATRIX, h->B);
  if (h->has_offset)
    named.offset = table_letter(t, "o e d", GIVEN_VECTOR, h->offset);
  return named;
}

expr block_index(const part *t) {
  size_t length = t->h->plq->block;
  if (length == 1)
    return entry_index(t);
  return own(t,
             (wish){"J K G", INDEX, ex_div(size_of(t), ex_number((double)length)),
                    .gloss = pool_format("runs over consecutive blocks of %zu entries.", length)});
}

static void define_table(program *p, expr name, expr_matrix table) {
  if (name)
    add_definition(p, (definition){name, .table = table});
}

void define_tables(program *p, const part *t) {
  const gauge *g = t->h->gauge;
  const plq *h = t->h->plq;
  if (g && g->table.count > 0)
    define_table(p, gauge_data_letter(t), (expr_matrix){1, g->table.count, g->table.at});
  if (!h)
    return;
  plq_letters named = letters_of_plq(t);
  define_table(p, named.W, h->W);
  define_table(p, named.w, h->w);
  define_table(p, named.L, h->L);
  define_table(p, named.B, h->B);
  define_table(p, named.offset, h->offset);
}
