#include "report/forms.h"
#include "report/matrix.h"
#include "report/report.h"
#include "solve/responses.h"

#include <stdlib.h>

static void add_number(text *out, double value) {
  if (!isfinite(value))
    text_add(out, "null");
  else if (value == 0)
    text_add(out, "0");
  else
    text_add_number(out, value);
}

static void add_field(text *out, const char *key, double value) {
  text_format(out, ", \"%s\": ", key);
  add_number(out, value);
}

static void add_array(text *out, const char *key, const double *values, size_t count) {
  bool is_known = values || count == 0;
  text_format(out, ", \"%s\": %s", key, is_known ? "[" : "null");
  for (size_t k = 0; values && k < count; k++) {
    text_add(out, k > 0 ? ", " : "");
    add_number(out, values[k]);
  }
  text_add(out, is_known ? "]" : "");
}

/* A complex number is [re, im], and several responses are a list. */
static void add_row(text *out, const problem *posed, const double *row) {
  const spec *s = posed->spec;
  text_add(out, s->multivariate ? "[" : "");
  for (size_t k = 0; k < posed->responses; k++) {
    text_format(out, "%s%s", k > 0 ? ", " : "", s->is_complex ? "[" : "");
    add_number(out, *row++);
    if (s->is_complex) {
      text_add(out, ", ");
      add_number(out, *row++);
      text_add(out, "]");
    }
  }
  text_add(out, s->multivariate ? "]" : "");
}

static void add_rows(text *out, const problem *posed, const char *key, const double *values,
                     size_t count) {
  bool is_known = values || count == 0;
  text_format(out, ", \"%s\": %s", key, is_known ? "[" : "null");
  for (size_t k = 0; values && k < count; k++) {
    text_add(out, k > 0 ? ", " : "");
    add_row(out, posed, values + k * problem_width(posed));
  }
  text_add(out, is_known ? "]" : "");
}

/* Names have no control characters, so only quotes and backslashes need care. */
static void add_string(text *out, const char *name) {
  text_add(out, "\"");
  for (; *name; name++) {
    if (*name == '"' || *name == '\\')
      text_add(out, "\\");
    text_add_bytes(out, name, 1);
  }
  text_add(out, "\"");
}

static void add_names(text *out, const dataset *matrix) {
  text_format(out, ", \"names\": %s", matrix->names ? "[" : "null");
  for (size_t j = 0; matrix->names && j < matrix->cols; j++) {
    add_string(out, matrix->names[j]);
    text_add(out, j + 1 < matrix->cols ? ", " : "]");
  }
}

static void add_response_names(text *out, const problem *posed) {
  text_add(out, ", \"responses\": [");
  for (size_t k = 0; k < posed->responses; k++) {
    text name = {0};
    add_response_name(&name, posed, k);
    add_string(out, text_string(&name));
    text_add(out, k + 1 < posed->responses ? ", " : "]");
    text_free(&name);
  }
}

static void add_dropped_rows(text *out, const dataset *matrix) {
  text_add(out, ", \"dropped_rows\": [");
  for (size_t k = 0; k < matrix->dropped_count; k++)
    text_format(out, "%s%zu", k ? ", " : "", matrix->dropped[k]);
  text_add(out, "]");
}

static void add_conditions(text *out, const pg_conditions *conditions) {
  text_add(out, ", \"conditions\": {\"primal_activity\": ");
  add_number(out, conditions->primal_activity);
  add_field(out, "dual_activity", conditions->dual_activity);
  add_field(out, "objective_alignment", conditions->objective_alignment);
  add_field(out, "constraint_alignment", conditions->constraint_alignment);
  text_add(out, "}");
}

static void add_entry(text *out, const double *entry, size_t parts) {
  text_add(out, parts == 2 ? "[" : "");
  for (size_t k = 0; k < parts; k++) {
    text_add(out, k ? ", " : "");
    add_number(out, entry[k]);
  }
  text_add(out, parts == 2 ? "]" : "");
}

static void add_factor(text *out, const char *key, const matrix_answer *x, size_t rows,
                       const double *factor) {
  text_format(out, ", \"%s\": [", key);
  for (size_t i = 0; i < rows; i++) {
    text_add(out, i ? ", [" : "[");
    for (size_t k = 0; k < x->rank; k++) {
      text_add(out, k ? ", " : "");
      add_entry(out, factor + (i + k * rows) * x->parts, x->parts);
    }
    text_add(out, "]");
  }
  text_add(out, "]");
}

static void add_matrix_answer(text *out, const outcome *found, const point *at) {
  matrix_answer x = matrix_at(found, at);
  text_format(out, ", \"shape\": [%zu, %zu], \"rank\": %zu", x.rows, x.cols, x.rank);
  add_array(out, "singular_values", x.singular_values, x.rank);
  if (x.factors) {
    add_field(out, "chance_of_error", x.factors->chance_of_error);
    add_factor(out, "left", &x, x.rows, x.factors->left);
    add_factor(out, "right", &x, x.cols, x.factors->right);
  }
  free(x.singular_values);
}

static void open_object(text *out, pg_status status, long iterations, double seconds) {
  text_format(out, "{\"status\": \"%s\", \"iterations\": %ld", pg_status_name(status), iterations);
  add_field(out, "seconds", seconds);
}

static void add_point(text *out, const outcome *found, const point *at) {
  const pg_result *result = &at->result;
  pg_form form = found->request->form;
  add_field(out, "sigma", form == PG_BY_SIGMA ? at->number : NAN);
  add_field(out, "budget", form == PG_BY_BUDGET ? at->number : NAN);
  add_field(out, "objective", result->objective);
  add_field(out, "lower_bound", result->lower_bound);
  add_field(out, "gap", result->gap);
  add_field(out, "misfit", result->misfit);
  text_add(out, ", \"intercept\": ");
  add_row(out, found->problem, result->intercepts);
  text_format(out, ", \"nonzeros\": %zu, \"newton_steps\": %ld", at->nonzeros,
              result->newton_steps);
  add_field(out, "alpha", result->alpha);
  add_field(out, "xi", result->xi);
  add_field(out, "sigma_sensitivity", result->sigma_sensitivity);
  add_field(out, "penalty_weight",
            form == PG_BY_PENALTY_WEIGHT ? at->number : result->penalty_weight);
  add_array(out, "levels", result->levels, result->level_count);
  add_array(out, "level_sensitivity", result->level_sensitivity, result->level_count);
  add_conditions(out, &result->conditions);
  if (has_matrix_answer(found))
    add_matrix_answer(out, found, at);
  if (!found->problem->spec->is_factored)
    add_rows(out, found->problem, "x", at->x, found->problem->matrix.cols);
}

static void add_path(text *out, const outcome *found) {
  text_add(out, ", \"path\": [");
  for (size_t k = 0; k < found->count; k++) {
    const point *at = &found->points[k];
    text_add(out, k ? ",\n" : "\n");
    open_object(out, at->result.status, at->result.iterations, at->result.seconds);
    add_point(out, found, at);
    text_add(out, "}");
  }
  text_add(out, "]");
}

void print_json(text *out, const outcome *found) {
  const dataset *matrix = &found->problem->matrix;
  const point *last = last_point(found);
  open_object(out, found->status, found->iterations, found->seconds);
  text_format(out, ", \"form\": \"%s\"", words_of(found)->key);
  add_field(out, "least_sigma", found->ends[PG_BY_SIGMA].low);
  add_field(out, "empty_sigma", found->ends[PG_BY_SIGMA].high);
  add_field(out, "top_penalty_weight", found->ends[PG_BY_PENALTY_WEIGHT].high);
  add_field(out, "least_budget", found->ends[PG_BY_BUDGET].low);
  add_field(out, "top_budget", found->ends[PG_BY_BUDGET].high);
  add_point(out, found, last);
  add_names(out, found->problem->spec->is_factored ? &(dataset){0} : matrix);
  if (found->problem->spec->multivariate)
    add_response_names(out, found->problem);
  add_array(out, "scales", found->problem->scales, matrix->cols);
  add_dropped_rows(out, matrix);
  add_rows(out, found->problem, "fit", last->result.fit, matrix->rows);
  add_rows(out, found->problem, "y", last->result.y, matrix->rows);
  add_rows(out, found->problem, "b_sensitivity", last->result.b_sensitivity, matrix->rows);
  add_rows(out, found->problem, "multipliers", last->result.multipliers,
           last->result.multiplier_count / pg_more(problem_width(found->problem), 1));
  if (found->request->path_length)
    add_path(out, found);
  text_add(out, "}\n");
}
