#include "dual/model.h"

/* A product of params may be known to be positive only as a whole. */
static expr signed_scale(facts known, expr scale) {
  return is_positive(known, ex_raise(scale, -1)) ? scale : ex_abs(scale);
}

static void add_part(model *m, part t) {
  m->parts = pool_grow(m->parts, m->count, sizeof t);
  m->parts[m->count++] = t;
}

static void add_atom(model *m, const term *whole, const composite *atom, const composite *share) {
  const function *h = &atom->h;
  part t = {m, whole, atom, h, atom->map, signed_scale(m->known, h->scale), .share = share};
  if (h->smooth && !h->loss && !h->smooth->dual.value)
    t.summands = conjugates_of_summands(m->known, h->smooth);
  add_part(m, t);
}

static void add_atoms(model *m, const term *whole, const composite *f, const composite *share) {
  if (f->kind == AN_ATOM)
    add_atom(m, whole, f, share);
  for (size_t k = 0; k < f->operands.count; k++) {
    composite *operand = f->operands.at[k];
    bool has_share = f->kind == A_MAXIMUM && !has_closed_polar(operand);
    add_atoms(m, whole, operand, has_share ? operand : share);
  }
}

model *model_of(const spec *s) {
  static const function none = {0};
  model *m = pool_allocate(1, sizeof *m);
  *m = (model){{.spec = s}, .known = {.given = s->premises}};
  for (const term *t = s->terms->at; t < s->terms->at + s->terms->count; t++)
    if (t->f)
      add_atoms(m, t, t->f, NULL);
    else
      add_part(m, (part){m, t, .h = &none});
  m->known = assuming(m->known, sigma_letter(m), false);
  for (size_t k = 0; k < m->count; k++)
    m->known = with_data_of(m->known, &m->parts[k]);
  return m;
}

term_list terms_of(const model *m) {
  return *m->letters.spec->terms;
}

const part *first_part(const model *m, term_role role) {
  for (size_t k = 0; k < m->count; k++)
    if (m->parts[k].term->role == role)
      return &m->parts[k];
  return NULL;
}

const part *part_of(const model *m, const composite *atom) {
  const part *t = m->parts;
  while (t->atom != atom)
    t++;
  return t;
}

bool is_cost(const part *t) {
  return t->term->role == ROLE_COST;
}

bool is_first_of_term(const part *t) {
  return t == t->model->parts || t[-1].term != t->term;
}

bool is_function(const part *t) {
  return is_cost(t) || t->term->role == ROLE_LEVEL;
}

/* ---- Sums and maxima ---- */

bool has_closed_polar(composite *f) {
  composite_list atoms = atoms_of(f);
  for (size_t k = 0; k < atoms.count; k++)
    if (!atoms.at[k]->h.gauge)
      return false;
  return true;
}

static expr joined_atoms(program *p, model *m, const composite *f, atom_rule *of_atom,
                         composite_kind added) {
  if (f->kind == AN_ATOM)
    return of_atom(p, part_of(m, f));
  expr all = joined_atoms(p, m, f->operands.at[0], of_atom, added);
  for (size_t k = 1; k < f->operands.count; k++)
    all = (f->kind == added ? ex_add
                            : ex_max)(all, joined_atoms(p, m, f->operands.at[k], of_atom, added));
  return all;
}

expr joined_values(program *p, model *m, const composite *f, atom_rule *of_atom) {
  return joined_atoms(p, m, f, of_atom, A_SUM);
}

expr joined_polars(program *p, model *m, const composite *f, atom_rule *of_atom) {
  return joined_atoms(p, m, f, of_atom, A_MAXIMUM);
}

/* ---- The data and the unknown ---- */

static expr common(model *m, wish w) {
  return letter(&m->letters, NULL, w);
}

static expr own(const part *t, wish w) {
  return letter(&t->model->letters, t, w);
}

expr rows_letter(model *m) {
  return common(m, (wish){"m M", GIVEN_NUMBER, .gloss = "is the number of rows of $A$."});
}

expr cols_letter(model *m) {
  return common(m, (wish){"n N", GIVEN_NUMBER, .gloss = "is the number of columns of $A$."});
}

expr responses_letter(model *m) {
  if (!m->letters.spec->multivariate)
    return ex_number(1);
  return common(m, (wish){"K R L", GIVEN_NUMBER, .gloss = "is the number of responses."});
}

expr length_of_b(model *m) {
  expr rows = rows_letter(m);
  return ex_mul(rows, responses_letter(m));
}

expr length_of_x(model *m) {
  expr cols = cols_letter(m);
  return ex_mul(cols, responses_letter(m));
}

static const char *gloss_of_matrix(const spec *s) {
  static const char of_complex[] = "is complex, as are $b$ and $x$. An inner product is the real "
                                   "part of the usual one, the sign "
                                   "of an entry is its phase, and $\\mathrm{H}$ marks the adjoint.";
  static const char of_responses[] =
      "$b$ and $x$ have a column for each response. A sum, a norm or an inner product takes all "
      "their entries, unless it says otherwise.";
  if (!s->multivariate)
    return s->is_complex ? of_complex : NULL;
  return pool_format("%s %s", s->is_complex ? of_complex : "multiplies a matrix:", of_responses);
}

expr matrix_letter(model *m) {
  const spec *s = m->letters.spec;
  expr rows = length_of_b(m);
  return common(m, (wish){"A", GIVEN_MATRIX, rows, length_of_x(m), gloss_of_matrix(s),
                          .is_complex = s->is_complex, .takes_responses = s->multivariate});
}

expr data_letter(model *m) {
  return common(m, (wish){"b", GIVEN_VECTOR, .rows = length_of_b(m)});
}

expr sigma_letter(model *m) {
  return common(m, (wish){"sigma", .kind = GIVEN_NUMBER});
}

expr block_letter(model *m, x_block which) {
  if (which == BLOCK_INTERCEPT && m->letters.spec->multivariate)
    return common(m, (wish){"x_0", UNKNOWN_VECTOR, .rows = responses_letter(m)});
  if (which == BLOCK_INTERCEPT)
    return common(m, (wish){"x_0", .kind = UNKNOWN_NUMBER});
  return common(m, (wish){"x", UNKNOWN_VECTOR, .rows = length_of_x(m)});
}

expr point_letter(model *m) {
  return common(m, (wish){"t a c", .kind = UNKNOWN_NUMBER});
}

expr tangent_letter(model *m) {
  return common(m, (wish){"s d e", .kind = UNKNOWN_NUMBER});
}

/* As with a scale, a product of params may be known to have its sign only as a whole. */
expr sigma_of(model *m, const term *t) {
  if (t->sigma == SIGMA)
    return sigma_letter(m);
  bool has_sign = is_nonnegative(m->known, ex_scale(2, t->sigma));
  return has_sign ? t->sigma : ex_abs(t->sigma);
}

range ends_of_bounds(const part *t) {
  model *m = t->model;
  return (range){entries_in_letters(m, t->term->lo, length_of_x(m)),
                 entries_in_letters(m, t->term->hi, length_of_x(m))};
}

/* ---- The letters of terms and of parts ---- */

expr objective_letter(model *m) {
  return common(m, (wish){"f", .kind = GIVEN_FUNCTION});
}

expr offset_of_cost(model *m) {
  return common(m, (wish){"alpha gamma kappa", .kind = UNKNOWN_NUMBER});
}

expr level_of_term(model *m, const term *t) {
  return letter(&m->letters, t,
                (wish){t->role == ROLE_COST ? "lambda" : "xi zeta eta", .kind = UNKNOWN_LEVEL});
}

expr share_letter(model *m, const composite *operand) {
  return letter(&m->letters, operand, (wish){"kappa tau eta zeta", .kind = UNKNOWN_LEVEL});
}

static wish vector_for(const part *t, const char *choices) {
  return (wish){choices, UNKNOWN_VECTOR, .rows = symbol_of(entry_index(t))->wish.rows,
                .is_complex = t->model->letters.spec->is_complex};
}

static expr own_vector(const part *t, const char *choices) {
  return own(t, vector_for(t, choices));
}

/* Atoms of one argument share its letter. */
expr argument_letter(const part *t) {
  static const char *const choices[] = {
      [FROM_X] = "d e c", [FROM_RESIDUAL] = "r e v", [FROM_FIT] = "v r e", [FROM_MARGIN] = "r e v"};
  expr image = image_of(t);
  if (symbol_of(image))
    return image;
  return letter(&t->model->letters, image, vector_for(t, choices[t->map.source]));
}

expr multiplier_letter(const part *t) {
  return own_vector(t, is_cost(t) ? "z h w u" : "y w u p h");
}

expr level_letter(const part *t) {
  return t->share ? share_letter(t->model, t->share) : level_of_term(t->model, t->term);
}

/* Its place among the functions of the cost, or among those of all levels, from 1. It is 0 for an
 * atom that is the whole of f or of g. */
static size_t number_of(const part *t) {
  const composite *whole = t->term->f;
  if (is_cost(t) ? is_direct(whole) : whole == t->atom && t == first_part(t->model, ROLE_LEVEL))
    return 0;
  size_t count = 0;
  for (const part *other = t->model->parts; other <= t; other++)
    count += other->term->role == t->term->role;
  return count;
}

static expr numbered(const part *t, const char *stem, symbol_kind kind) {
  return own(t, (wish){pool_format("%s_%zu", stem, number_of(t)), .kind = kind});
}

expr offset_letter(const part *t) {
  if (is_cost(t))
    return t->term->f == t->atom ? offset_of_cost(t->model) : numbered(t, "alpha", UNKNOWN_NUMBER);
  if (number_of(t) > 0)
    return numbered(t, "mu", UNKNOWN_NUMBER);
  return own(t, (wish){"mu kappa gamma", .kind = UNKNOWN_NUMBER});
}

expr function_letter(const part *t) {
  if (number_of(t) > 0)
    return numbered(t, is_cost(t) ? "f" : "g", GIVEN_FUNCTION);
  return is_cost(t) ? objective_letter(t->model) : own(t, (wish){"g", .kind = GIVEN_FUNCTION});
}

expr entry_function(const part *t) {
  if (is_bregman(t->h))
    return own(t, (wish){"phi psi chi", .kind = GIVEN_FUNCTION});
  return own(t, (wish){is_cost(t) ? "psi chi phi" : "rho phi chi", .kind = GIVEN_FUNCTION});
}

/* The multipliers of costs and of constraints stand on opposite sides of the dual's equation. */
expr slope_at(const part *t, expr multiplier) {
  expr sign = sign_of_map(t);
  return entrywise_product(is_cost(t) ? sign : ex_neg(sign), multiplier);
}

expr slope_letter(const part *t) {
  expr multiplier = multiplier_letter(t);
  return slope_at(t, multiplier) == multiplier ? multiplier : own_vector(t, "p h d");
}
