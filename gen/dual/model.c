#include "dual/model.h"

static bool absorbs(term_list terms, const term *t, const term *set) {
  return t->role != ROLE_SET && sign_set_of(terms, t) == set && ignores_signs(&t->h);
}

/* The first term that can take the set in, or NULL. */
static const term *host_of(term_list terms, const term *set) {
  for (size_t k = 0; set && k < terms.count; k++)
    if (absorbs(terms, &terms.at[k], set))
      return &terms.at[k];
  return NULL;
}

/* A product of params may be known to be positive only as a whole. */
static expr signed_scale(facts known, const term *t) {
  if (t->role == ROLE_SET)
    return NULL;
  return is_positive(known, ex_raise(t->h.scale, -1)) ? t->h.scale : ex_abs(t->h.scale);
}

static part part_of(model *m, term_list terms, const term *t) {
  part p = {m, t, &t->h, signed_scale(m->known, t),
            .nonnegative = host_of(terms, sign_set_of(terms, t)) == t};
  if (t->h.smooth && !t->h.loss && !t->h.smooth->dual.value)
    p.summands = conjugates_of_summands(m->known, t->h.smooth);
  return p;
}

model *model_of(const spec *s) {
  term_list terms = *s->terms;
  model *m = pool_allocate(1, sizeof *m);
  *m = (model){{.spec = s}, {.given = s->premises}, pool_allocate(terms.count, sizeof(part)), 0};
  for (const term *t = terms.at; t < terms.at + terms.count; t++)
    if (!host_of(terms, t))
      m->parts[m->count++] = part_of(m, terms, t);
  m->known = assuming(m->known, sigma_letter(m), false);
  for (size_t k = 0; k < m->count; k++)
    m->known = with_data_of(m->known, &m->parts[k]);
  return m;
}

const part *first_part(const model *m, term_role role) {
  for (size_t k = 0; k < m->count; k++)
    if (m->parts[k].term->role == role)
      return &m->parts[k];
  return NULL;
}

static expr common(model *m, wish w) {
  return letter(&m->letters, NULL, w);
}

static expr own(const part *t, wish w) {
  return letter(&t->model->letters, t->term, w);
}

expr rows_letter(model *m) {
  return common(m, (wish){"m M", GIVEN_NUMBER, .gloss = "is the number of rows of $A$."});
}

expr cols_letter(model *m) {
  return common(m, (wish){"n N", GIVEN_NUMBER, .gloss = "is the number of columns of $A$."});
}

expr matrix_letter(model *m) {
  expr rows = rows_letter(m);
  return common(m, (wish){"A", GIVEN_MATRIX, .rows = rows, .cols = cols_letter(m)});
}

expr data_letter(model *m) {
  return common(m, (wish){"b", GIVEN_VECTOR, .rows = rows_letter(m)});
}

expr sigma_letter(model *m) {
  return common(m, (wish){"sigma", .kind = GIVEN_NUMBER});
}

expr block_letter(model *m, x_block which) {
  if (which == BLOCK_INTERCEPT)
    return common(m, (wish){"x_0", .kind = UNKNOWN_NUMBER});
  return common(m, (wish){"x", UNKNOWN_VECTOR, .rows = cols_letter(m)});
}

expr point_letter(model *m) {
  return common(m, (wish){"t a c", .kind = UNKNOWN_NUMBER});
}

expr tangent_letter(model *m) {
  return common(m, (wish){"s d e", .kind = UNKNOWN_NUMBER});
}

expr in_letters(model *m, expr e) {
  return ex_replace(ex_replace(e, DATUM, data_letter(m)), SIGMA, sigma_letter(m));
}

/* ---- The rules of each kind of linear map: its range, its image and its adjoint ---- */

expr entry_index(const part *t) {
  model *m = t->model;
  if (t->term->map.of[BLOCK_X].kind == LINEAR_IDENTITY)
    return common(m, (wish){"j", INDEX, .rows = cols_letter(m)});
  return common(m, (wish){"i", INDEX, .rows = rows_letter(m)});
}

static expr linear_image(const part *t, x_block which) {
  if (!uses_block(t, which))
    return ex_number(0);
  expr v = block_letter(t->model, which);
  return t->term->map.of[which].kind == LINEAR_DATA ? times(matrix_letter(t->model), v) : v;
}

expr adjoint_image(const part *t, x_block which, expr multiplier) {
  switch (t->term->map.of[which].kind) {
  case LINEAR_IDENTITY:
    return multiplier;
  case LINEAR_DATA:
    return adjoint_times(matrix_letter(t->model), multiplier);
  case LINEAR_ONES:
    return total(entry(multiplier, entry_index(t)), entry_index(t));
  default:
    return ex_number(0);
  }
}

bool uses_block(const part *t, x_block which) {
  return t->term->map.of[which].kind != LINEAR_ZERO;
}

static expr known_vector(const part *t) {
  const char *name = t->term->map.known;
  return name ? input_letter(&t->model->letters, name, rows_letter(t->model)) : ex_number(0);
}

static expr around(const part *t, expr sum) {
  expr sign = in_letters(t->model, t->term->map.sign);
  return ex_add(in_letters(t->model, t->term->map.offset), entrywise_product(sign, sum));
}

expr image_of_zero(const part *t) {
  return around(t, known_vector(t));
}

expr image_of(const part *t) {
  expr sum = known_vector(t);
  for (x_block which = 0; which < BLOCK_COUNT; which++)
    sum = ex_add(sum, linear_image(t, which));
  return around(t, sum);
}

/* ---- The letters of a term ---- */

static bool is_cost(const part *t) {
  return t->term->role == ROLE_COST;
}

static expr own_vector(const part *t, const char *choices) {
  return own(t, (wish){choices, UNKNOWN_VECTOR, .rows = symbol_of(entry_index(t))->wish.rows});
}

expr argument_letter(const part *t) {
  expr image = image_of(t);
  return symbol_of(image) ? image : own_vector(t, is_of_fit(t->h) ? "v r e" : "r e v");
}

expr multiplier_letter(const part *t) {
  return own_vector(t, is_cost(t) ? "z h" : "y");
}

expr level_letter(const part *t) {
  if (is_cost(t))
    return common(t->model, (wish){"lambda", .kind = UNKNOWN_LEVEL});
  return own(t, (wish){"xi zeta eta", .kind = UNKNOWN_LEVEL});
}

expr offset_letter(const part *t) {
  return own(t,
             (wish){is_cost(t) ? "alpha gamma kappa" : "mu kappa gamma", .kind = UNKNOWN_NUMBER});
}

expr function_letter(const part *t) {
  return own(t, (wish){is_cost(t) ? "f" : "g", .kind = GIVEN_FUNCTION});
}

expr entry_function(const part *t) {
  if (is_bregman(t->h))
    return own(t, (wish){"phi psi chi", .kind = GIVEN_FUNCTION});
  return own(t, (wish){is_cost(t) ? "psi chi phi" : "rho phi chi", .kind = GIVEN_FUNCTION});
}

/* The multipliers of costs and of constraints stand on opposite sides of the dual's equation. */
expr slope_at(const part *t, expr multiplier) {
  expr sign = in_letters(t->model, t->term->map.sign);
  return entrywise_product(is_cost(t) ? sign : ex_neg(sign), multiplier);
}

expr slope_letter(const part *t) {
  expr multiplier = multiplier_letter(t);
  return slope_at(t, multiplier) == multiplier ? multiplier : own_vector(t, "p h d");
}
