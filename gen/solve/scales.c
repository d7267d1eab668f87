#include "solve/scales.h"

#include "base/memory.h"
#include "function/terms.h"

/* Under this ratio of two scales, the columns are seldom in different units. */
enum { TELLING_RATIO = 5 };

/* The entries that a column stores. Its others are 0. */
typedef struct column {
  double *values;
  size_t count;
} column;

static column column_of(const dataset *matrix, size_t j) {
  if (matrix->starts)
    return (column){matrix->values + matrix->starts[j],
                    (size_t)(matrix->starts[j + 1] - matrix->starts[j])};
  return (column){matrix->values + j * matrix->rows, matrix->rows};
}

/* The root of the mean square: about the mean if there is an intercept, and otherwise about 0. It
 * is taken in units of the largest entry, so no square overflows, and a constant gives exactly 0.
 */
static double scale_of(const problem *posed, size_t j) {
  column c = column_of(&posed->matrix, j);
  double rows = (double)posed->matrix.rows, unit = 0, sum = 0;
  for (size_t i = 0; i < c.count; i++)
    unit = fmax(unit, fabs(c.values[i]));
  if (unit == 0)
    return 0;
  for (size_t i = 0; posed->spec->intercept && i < c.count; i++)
    sum += c.values[i] / unit;
  double mean = sum / rows, squares = (rows - (double)c.count) * mean * mean;
  for (size_t i = 0; i < c.count; i++) {
    double deviation = c.values[i] / unit - mean;
    squares += deviation * deviation;
  }
  return unit * sqrt(squares / rows);
}

static bool has_no_unit(given_entries end) {
  return is_everywhere(end, 0) || is_everywhere(end, INFINITY) || is_everywhere(end, -INFINITY);
}

/* Whether subject_to means the same in any units of x: it fixes signs, and nothing more. */
static bool constraints_ignore_units(const spec *s) {
  const term_list *terms = s->terms;
  for (const term *t = misfit_of(*terms) + 1; t < terms->at + terms->count; t++)
    if (t->role != ROLE_BOUNDS || !has_no_unit(t->lo) || !has_no_unit(t->hi))
      return false;
  return true;
}

static bool has_one_real_a_column(const spec *s) {
  return !s->is_complex && !s->multivariate;
}

bool standardize(problem *posed, failure *why) {
  dataset *matrix = &posed->matrix;
  if (!matrix->values)
    return failed(why, "--standardize needs a matrix: --A FILE or --data FILE");
  if (!has_one_real_a_column(posed->spec))
    return failed(why, "--standardize needs a real problem with one response");
  if (!constraints_ignore_units(posed->spec))
    return failed(why,
                  "--standardize would change the units in which the subject_to of %s holds; "
                  "give the objective weights instead",
                  posed->spec->files[0]);
  posed->scales = allocate(matrix->cols, sizeof *posed->scales);
  for (size_t j = 0; j < matrix->cols; j++) {
    double scale = scale_of(posed, j);
    posed->scales[j] = scale > 0 ? scale : 1;
    column c = column_of(matrix, j);
    for (size_t i = 0; i < c.count; i++)
      c.values[i] /= posed->scales[j];
  }
  return true;
}

/* A map or a vector of weights shows that the spec's author has thought of the units. */
static bool weighs_columns_alike(const spec *s) {
  composite_list atoms = atoms_of(objective_of(*s->terms)->f);
  for (size_t k = 0; k < atoms.count; k++) {
    const function *h = &atoms.at[k]->h;
    bool has_weights = h->gauge && h->gauge->kind->data == OPTIONAL_WEIGHTS;
    if (!is_direct(atoms.at[k]) || h->weights || (has_weights && gauge_has_data(h->gauge)) ||
        (h->gauge && h->gauge->kind->size_count > 0))
      return false;
  }
  return true;
}

void note_scales(problem *posed) {
  const dataset *matrix = &posed->matrix;
  bool is_table = matrix->response || matrix->names;
  if (!is_table || !has_one_real_a_column(posed->spec) || !weighs_columns_alike(posed->spec) ||
      !constraints_ignore_units(posed->spec))
    return;
  double least = INFINITY, most = 0;
  size_t narrowest = 0, widest = 0;
  for (size_t j = 0; j < matrix->cols; j++) {
    double scale = scale_of(posed, j);
    if (scale > 0 && scale < least) {
      least = scale;
      narrowest = j;
    }
    if (scale > most) {
      most = scale;
      widest = j;
    }
  }
  if (!(most >= TELLING_RATIO * least))
    return;
  text_format(&posed->notes, "%s: the scales of the columns decide the model: ", matrix->path);
  add_column_name(&posed->notes, matrix, widest);
  text_format(&posed->notes, " has %.3g times the scale of ", most / least);
  add_column_name(&posed->notes, matrix, narrowest);
  text_add(&posed->notes, ", so the objective favours it; --standardize treats them alike\n");
}

void restore_units(outcome *found) {
  const problem *posed = found->problem;
  for (size_t k = 0; posed->scales && k < found->count; k++)
    for (size_t j = 0; j < posed->matrix.cols; j++)
      found->points[k].sizes[j] = found->points[k].x[j] /= posed->scales[j];
}
