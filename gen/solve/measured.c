#include "solve/measured.h"

#include "base/memory.h"
#include "spec/factored.h"

#include <stdlib.h>
#include <string.h>

static const char *option_of(const data_request *request) {
  return request->measuring == BY_ENTRIES ? "--entries" : "--probes";
}

bool suit_spec(const spec *s, const data_request *request, spec *suited, failure *why) {
  *suited = *s;
  if (request->measuring == BY_MATRIX)
    return !s->is_factored ||
           failed(why,
                  "%s takes the shape of its matrix from --entries FILE, or from --probes FILE "
                  "with --b FILE; for a matrix A, give %s its sizes",
                  s->files[0], matrix_gauge_of(s)->kind->name);
  if (obstacle_to_factors(s))
    return failed(why, "%s: with %s, the problem %s", s->files[0], option_of(request),
                  obstacle_to_factors(s));
  *suited = on_factors(s);
  return true;
}

bool check_fixed_shape(const spec *s, const problem *posed, failure *why) {
  const gauge *g = matrix_gauge_of(s);
  const pg_measurements *given = &posed->measurements;
  if (!posed->spec->is_factored || gauge_length(g) == 0)
    return true;
  double rows = g->shape[0]->number, cols = g->shape[g->kind->size_count - 1]->number;
  return (rows == (double)given->rows && cols == (double)given->cols) ||
         failed(why, "%s measures a matrix of %zu by %zu, but %s has one of %g by %g",
                posed->matrix.path, given->rows, given->cols, s->files[0], rows, cols);
}

/* ---- Entries ---- */

/* A third column is b, unless another has been named. */
static bool split_off_values(dataset *list, failure *why) {
  size_t height = list->rows * dataset_parts(list);
  if (list->cols + (list->response != NULL) != 3)
    return failed(why,
                  "%s: --entries needs a Matrix Market coordinate file, or three columns: a row, a "
                  "column and a value; this has %zu",
                  list->path, list->cols + (list->response != NULL));
  make_dense(list);
  if (list->response)
    return true;
  list->response =
      memcpy(allocate(height, sizeof(double)), list->values + 2 * height, height * sizeof(double));
  list->response_name = list->names ? list->names[2] : NULL;
  list->cols = 2;
  return true;
}

static double position_at(const dataset *list, size_t k) {
  const double *entry = list->values + k * dataset_parts(list);
  return list->is_complex && entry[1] != 0 ? NAN : *entry;
}

/* A list counts from 1, unless it has a 0. */
static bool read_positions(problem *posed, failure *why) {
  const dataset *list = &posed->matrix;
  size_t count = list->rows, sides[2] = {list->listed_sides[0], list->listed_sides[1]};
  int32_t *positions = posed->positions = allocate(2 * count, sizeof *positions), first = 1;
  for (size_t k = 0; k < 2 * count; k++) {
    double place = position_at(list, k);
    if (!(place >= 0 && place < INT32_MAX && place == floor(place)))
      return failed(why,
                    "%s: row %zu: the %s of an entry must be a whole number from 0 to 2^31, not %g",
                    list->path, list->lines ? list->lines[k % count] : k % count + 1,
                    k < count ? "row" : "column", place);
    positions[k] = (int32_t)place;
    first = place == 0 ? 0 : first;
  }
  for (size_t k = 0; k < 2 * count; k++) {
    positions[k] -= first;
    sides[k >= count] = pg_more(sides[k >= count], (size_t)positions[k] + 1);
  }
  if (list->listed_sides[0] == 0 && is_semidefinite(posed->spec))
    sides[0] = sides[1] = pg_more(sides[0], sides[1]);
  if (list->listed_sides[0] == 0)
    text_format(&posed->notes, "%s: the entries count from %d, in a matrix of %zu by %zu\n",
                list->path, first, sides[0], sides[1]);
  posed->measurements = (pg_measurements){
      PG_ENTRIES, count, sides[0], sides[1], .row_of = positions, .col_of = positions + count};
  return true;
}

bool read_measurements(const data_request *request, problem *posed, failure *why) {
  dataset *file = &posed->matrix;
  read_options options = request->reading;
  options.lists_entries = request->measuring == BY_ENTRIES;
  options.may_be_complex = posed->spec->has_complex_factors;
  options.sides = posed->sides;
  options.side_count = posed->side_count;
  if (!read_dataset(request->matrix_path, &options, file, &posed->notes, why))
    return false;
  if (options.lists_entries && !(split_off_values(file, why) && read_positions(posed, why)))
    return false;
  if (!options.lists_entries && file->response)
    return failed(why, "%s holds labels as well as probes", file->path);
  make_dense(file);
  if (options.may_be_complex && !file->is_complex)
    make_complex(file);
  if (!options.lists_entries)
    posed->measurements = (pg_measurements){
        PG_PROBES,           file->rows, file->cols, file->cols, .probes = file->values,
        .stride = file->rows};
  posed->b = file->response;
  return true;
}
