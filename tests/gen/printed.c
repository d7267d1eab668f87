/* The trees that `derive` prints, evaluated and held against the compiled kernels. */
#include "compiled.h"
#include "dual/polars.h"

enum { DRAWS = 12 };

/* A slope that is this close to a face of its domain is on it. */
static const double rounding = 1e-10;

typedef struct values {
  double at[MOST_ENTRIES];
  size_t count;
} values;

/* What the symbols stand for. */
typedef struct scene {
  const compiled *c;
  const part *t;
  definition_list definitions;
  const double *slope;
  double offset;
  const binding *indices;
} scene;

static double number_of(scene s, expr e);
static values vector_of(scene s, expr e);

static const definition *definition_of(scene s, expr name) {
  for (size_t k = 0; k < s.definitions.count; k++)
    if (s.definitions.at[k].name == name)
      return &s.definitions.at[k];
  return NULL;
}

static values copy_of(const double *entries, size_t count) {
  values v = {.count = count};
  for (size_t k = 0; k < count; k++)
    v.at[k] = entries[k];
  return v;
}

static values table_times(scene s, expr_matrix m, values x) {
  values v = {.count = m.rows};
  for (size_t i = 0; i < m.rows; i++) {
    for (size_t j = 0; j < m.cols; j++)
      v.at[i] += number_of(s, matrix_entry(m, i, j)) * x.at[j];
    v.at[i] = fabs(v.at[i]) < rounding ? 0 : v.at[i];
  }
  return v;
}

static size_t place_of(scene s, expr index) {
  return (size_t)ex_evaluate(index, s.indices);
}

static values vector_of(scene s, expr e) {
  if (e == slope_letter(s.t) || e == data_letter(s.t->model))
    return copy_of(e == slope_letter(s.t) ? s.slope : s.c->b, s.c->h.size);
  const definition *d = definition_of(s, e);
  if (d)
    return d->value ? vector_of(s, d->value) : table_times(s, d->table, (values){{1}, 1});
  if (is_operation(e, OP_TIMES))
    return table_times(s, definition_of(s, slot_of(e, 'm'))->table, vector_of(s, slot_of(e, 'x')));
  values v = {.count = (size_t)number_of(s, length_of(e))};
  if (is_operation(e, OP_BLOCK))
    return copy_of(vector_of(s, slot_of(e, 'x')).at + v.count * place_of(s, slot_of(e, 'i')),
                   v.count);
  expr index = ex_variable("place");
  for (size_t k = 0; k < v.count; k++) {
    scene inside = s;
    inside.indices = &(binding){index, (double)k, s.indices};
    v.at[k] = number_of(inside, entry(e, index));
  }
  return v;
}

/* The sum, or the greatest, of e over the values of an index. */
static double fold(scene s, expr e, expr index, bool adds) {
  double result = adds ? 0 : -INFINITY;
  for (size_t k = 0; k < (size_t)number_of(s, symbol_of(index)->wish.rows); k++) {
    scene inside = s;
    inside.indices = &(binding){index, (double)k, s.indices};
    double value = number_of(inside, e);
    assert_false(isnan(value));
    result = adds ? result + value : fmax(result, value);
  }
  return result;
}

static double dot_of(values a, values b) {
  double sum = 0;
  for (size_t k = 0; k < a.count; k++)
    sum += a.at[k] * b.at[k];
  return sum;
}

static double operation_value(scene s, expr e) {
  expr x = slot_of(e, 'x');
  switch (operation_of(e)->kind) {
  case OP_ENTRY:
    return vector_of(s, x).at[place_of(s, slot_of(e, 'i'))];
  case OP_INNER:
    return dot_of(vector_of(s, slot_of(e, 'a')), vector_of(s, x));
  case OP_SQUARED_LENGTH:
    return dot_of(vector_of(s, x), vector_of(s, x));
  default:
    assert_true(is_operation(e, OP_TOTAL) || is_operation(e, OP_GREATEST));
    return fold(s, x, slot_of(e, 'i'), is_operation(e, OP_TOTAL));
  }
}

static expr folded(expr e, void *context) {
  return ex_number(number_of(*(scene *)context, e));
}

/* The constructors take zero times infinity for zero, which is the convention on quotients. */
static double number_of(scene s, expr e) {
  if (e->kind == EX_OPERATION)
    return operation_value(s, e);
  if (e->kind == EX_VARIABLE) {
    assert_true(e == offset_letter(s.t) || e == rows_letter(s.t->model));
    return e == offset_letter(s.t) ? s.offset : (double)s.c->h.size;
  }
  if (e->count == 0)
    return (double)evaluate(s.c, e, NULL, 0);
  return (double)ex_evaluate(ex_map(e, folded, &s), NULL);
}

static double excess(scene s, expr below, expr above) {
  if (!below || !above)
    return 0;
  expr gap = ex_sub(below, above), index = free_index(gap);
  return index ? fold(s, gap, index, false) : number_of(s, gap);
}

static double extended_value(scene s, const program *p) {
  for (size_t k = 0; k < p->constraints.count; k++) {
    constraint wall = p->constraints.at[k];
    if (!(excess(s, wall.lo, wall.subject) <= 0 && excess(s, wall.subject, wall.hi) <= 0))
      return INFINITY;
  }
  return number_of(s, p->objective);
}

/* Slopes of h, at any scale, are where the value is finite; plain draws find its walls. */
static void draw_slope(compiled *c, int number, double *z, double *offset) {
  pair at = draw_pair(c, 0.5, 2, false);
  double factor = exp(random_normal(&c->seed));
  for (size_t i = 0; i < c->h.size; i++)
    z[i] = factor * (number % 3 ? at.s[i] : at.p[i]);
  if (number % 3 && c->h.kernels.clip_dual)
    c->h.kernels.clip_dual(&c->h, z);
  *offset = (number % 4 ? -10 : 1) * exp(random_normal(&c->seed));
}

/* The kernels take only slopes in the cone of their domain. */
static bool is_in_cone(const compiled *c, const double *z) {
  values clipped = copy_of(z, c->h.size);
  if (c->h.kernels.clip_dual)
    c->h.kernels.clip_dual(&c->h, clipped.at);
  for (size_t i = 0; i < c->h.size; i++)
    if (!(fabs(clipped.at[i] - z[i]) < rounding))
      return false;
  return true;
}

bool check_printed_polar(compiled *c) {
  const part *t = first_part(model_of(c->spec), ROLE_LEVEL);
  program polar;
  if (t->h->gauge || !find_least_level(t, &polar))
    return false;
  define_tables(&polar, t);
  for (int k = 0; k < DRAWS; k++) {
    vector z = {0};
    scene s = {c, t, polar.definitions, .slope = z};
    draw_slope(c, k, z, &s.offset);
    s.offset = is_gauge(t->h) ? -1 : s.offset;
    double printed = number_of(s, t->scale) * extended_value(s, &polar);
    double expected = is_in_cone(c, z) ? perspective_polar(c, z, s.offset) : INFINITY;
    assert_near(1 / (1 + printed), 1 / (1 + expected), 1e-7);
  }
  return true;
}
