/* The rules of each source and of each step of a map: its length, its image and its adjoint. */
#include "dual/model.h"

#include "expr/tex.h"

static expr index_over(model *m, expr length) {
  if (length == length_of_x(m))
    return letter(&m->letters, NULL, (wish){"j", INDEX, .rows = length});
  if (length == length_of_b(m))
    return letter(&m->letters, NULL, (wish){"i", INDEX, .rows = length});
  return letter(&m->letters, length, (wish){"k l h", INDEX, .rows = length});
}

expr entries_in_letters(model *m, given_entries e, expr length) {
  return e.vector ? input_letter(&m->letters, e.vector, length) : e.number;
}

/* ---- Steps ---- */

static const char *times_in_words(size_t count) {
  if (count <= 2)
    return count == 1 ? "" : ", twice";
  return pool_format(", %zu times", count);
}

/* A map acts on each response. */
static expr map_letter(model *m, wish w) {
  w.takes_responses = m->letters.spec->multivariate;
  return letter(&m->letters, w.recipe, w);
}

static expr rows_among(model *m, expr length) {
  return scale_terms(ex_raise(responses_letter(m), -1), length);
}

static expr difference_letter(model *m, size_t order, expr length) {
  expr count = ex_number((double)order), recipe = differences_recipe(rows_among(m, length), count);
  const char *gloss = pool_format("takes the differences of neighbours%s.", times_in_words(order));
  expr left = ex_sub(length, ex_mul(count, responses_letter(m)));
  return map_letter(m, (wish){"D E F", GIVEN_MATRIX, left, length, gloss, .recipe = recipe});
}

static expr gradient_letter(model *m, const expr *shape, expr length) {
  expr recipe = gradient_recipe(shape[0], shape[1]);
  const char *gloss =
      pool_format("takes the differences down and across at each pixel of a $%s$ "
                  "by $%s$ picture, stored by columns. They are 0 at the far edges.",
                  expr_in_tex(with_params_apart(shape[0], reserved_letters)),
                  expr_in_tex(with_params_apart(shape[1], reserved_letters)));
  return map_letter(m, (wish){"G H F", GIVEN_MATRIX, ex_scale(GRADIENT_ENTRIES_PER_PIXEL, length),
                              length, gloss, .recipe = recipe});
}

/* The matrix of a linear step that takes a vector of this length. */
static expr step_letter(model *m, const map_step *step, expr length) {
  if (step->kind == STEP_DIFFERENCE)
    return difference_letter(m, step->order, length);
  if (step->kind == STEP_GRADIENT)
    return gradient_letter(m, step->shape, length);
  expr rows = ex_mul(rows_of_input(step->matrix), responses_letter(m));
  return input_matrix_letter(&m->letters, step->matrix, rows, length);
}

static expr length_after(const part *t, size_t count) {
  if (count == 0)
    return t->map.source == FROM_X ? length_of_x(t->model) : length_of_b(t->model);
  const map_step *step = &t->map.steps[count - 1];
  expr length = length_after(t, count - 1);
  if (step->kind == STEP_SUBTRACTION)
    return length;
  return symbol_of(step_letter(t->model, step, length))->wish.rows;
}

expr entry_index(const part *t) {
  return index_over(t->model, length_after(t, t->map.count));
}

static expr ones_letter(model *m, expr length) {
  expr recipe = ones_recipe(length);
  return letter(
      &m->letters, recipe,
      (wish){"e o", GIVEN_VECTOR, length, .gloss = "is a vector of ones.", .recipe = recipe});
}

/* A matrix needs a whole vector, where a number stands for its copies. */
static expr as_vector(model *m, expr e, expr length) {
  expr_list terms = ex_terms(e);
  for (size_t k = 0; k < terms.count && !length_of(e); k++)
    terms.at[k] = ex_mul(terms.at[k], ones_letter(m, length));
  return ex_sum(terms);
}

static expr step_image(const part *t, size_t k, expr v) {
  const map_step *step = &t->map.steps[k];
  expr length = length_after(t, k);
  if (step->kind == STEP_SUBTRACTION)
    return ex_sub(entries_in_letters(t->model, step->minuend, length), v);
  if (ex_is(v, 0))
    return v;
  return times(step_letter(t->model, step, length), as_vector(t->model, v, length));
}

expr adjoint_of_steps(const part *t, expr multiplier) {
  for (size_t k = t->map.count; k-- > 0;)
    if (t->map.steps[k].kind != STEP_SUBTRACTION)
      multiplier =
          adjoint_times(step_letter(t->model, &t->map.steps[k], length_after(t, k)), multiplier);
  return multiplier;
}

/* ---- Sources. Each is an offset plus a sign times x or the fit. ---- */

static expr sign_of_source(const part *t) {
  if (t->map.source == FROM_MARGIN)
    return ex_neg(data_letter(t->model));
  return ex_number(t->map.source == FROM_RESIDUAL ? -1 : 1);
}

static expr offset_of_source(const part *t) {
  if (t->map.source == FROM_RESIDUAL)
    return data_letter(t->model);
  return ex_number(t->map.source == FROM_MARGIN ? 1 : 0);
}

bool uses_block(const part *t, x_block which) {
  return which == BLOCK_X || (t->map.source != FROM_X && t->model->letters.spec->intercept);
}

static expr known_part(const part *t) {
  const char *name = t->model->letters.spec->offset;
  if (t->map.source == FROM_X || !name)
    return ex_number(0);
  return input_letter(&t->model->letters, name, length_of_b(t->model));
}

/* What puts an intercept that is a row into every row of the fit. */
static expr column_of_ones(model *m) {
  expr recipe = column_of_ones_recipe(rows_letter(m));
  return map_letter(m, (wish){"E O", GIVEN_MATRIX, length_of_b(m), responses_letter(m),
                              "is a column of ones.", .recipe = recipe});
}

static expr intercept_in_fit(model *m) {
  expr intercept = block_letter(m, BLOCK_INTERCEPT);
  return length_of(intercept) ? times(column_of_ones(m), intercept) : intercept;
}

static expr unknown_part(const part *t) {
  model *m = t->model;
  expr x = block_letter(m, BLOCK_X);
  if (t->map.source == FROM_X)
    return x;
  expr product = times(matrix_letter(m), x);
  return uses_block(t, BLOCK_INTERCEPT) ? ex_add(product, intercept_in_fit(m)) : product;
}

/* ---- Whole maps ---- */

static expr image_after(const part *t, size_t count, expr unknown) {
  expr v = ex_add(offset_of_source(t),
                  entrywise_product(sign_of_source(t), ex_add(known_part(t), unknown)));
  for (size_t k = 0; k < count; k++)
    v = step_image(t, k, v);
  return v;
}

expr image_of(const part *t) {
  return image_after(t, t->map.count, unknown_part(t));
}

expr image_of_zero(const part *t) {
  return image_after(t, t->map.count, ex_number(0));
}

expr whole_image_of_zero(const part *t) {
  return as_vector(t->model, image_of_zero(t), length_after(t, t->map.count));
}

/* Only a margin has a sign for each entry, and it takes no steps. */
expr sign_of_map(const part *t) {
  expr sign = sign_of_source(t);
  for (size_t k = 0; k < t->map.count; k++)
    if (t->map.steps[k].kind == STEP_SUBTRACTION)
      sign = ex_neg(sign);
  return sign;
}

expr adjoint_image(const part *t, x_block which, expr multiplier) {
  if (!uses_block(t, which))
    return ex_number(0);
  expr v = adjoint_of_steps(t, multiplier);
  if (t->map.source == FROM_X)
    return v;
  if (which == BLOCK_X)
    return adjoint_times(matrix_letter(t->model), v);
  if (t->model->letters.spec->multivariate)
    return adjoint_times(column_of_ones(t->model), v);
  expr index = index_over(t->model, length_of_b(t->model));
  return total(entry(v, index), index);
}
