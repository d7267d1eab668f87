/* Fills the slots of page.html.in. */
#include "base/embedded.h"
#include "base/memory.h"
#include "base/template.h"
#include "derive/derive.h"
#include "report/coefficients.h"
#include "report/markup.h"
#include "report/matrix.h"
#include "report/picture.h"
#include "report/plots.h"
#include "report/report.h"
#include "report/words.h"

#include <string.h>

/* A page may be passed on, so it names a file without the folders above it. */
static void add_file_name(text *out, const char *path) {
  const char *slash = strrchr(path, '/');
  add_escaped(out, slash ? slash + 1 : path);
}

static void add_data(text *out, const outcome *found) {
  const problem *posed = found->problem;
  add_file_name(out, posed->matrix.path);
  if (posed->spec->is_factored)
    text_format(out, ": %zu %s", posed->matrix.rows, posed->positions ? "known entries" : "probes");
  else
    text_format(out, ": %zu rows, %zu columns", posed->matrix.rows, posed->matrix.cols);
  if (posed->b_file.path || posed->matrix.response_name)
    text_add(out, " · b is ");
  if (posed->b_file.path)
    add_file_name(out, posed->b_file.path);
  else if (posed->matrix.response_name)
    add_escaped(out, posed->matrix.response_name);
  if (posed->responses > 1)
    text_format(out, posed->b_file.path ? ", with %zu responses" : " and %zu more",
                posed->responses - !posed->b_file.path);
  for (size_t k = 0; k < posed->spec->input_count; k++) {
    text_format(out, " · %s = ", posed->spec->inputs[k].name);
    if (posed->array_files[k].response_name)
      add_escaped(out, posed->array_files[k].response_name);
    else if (posed->arrays[k])
      add_file_name(out, posed->array_files[k].path);
    else
      text_add_number(out, posed->numbers[k]);
  }
  if (posed->scales)
    text_add(out, " · standardized");
}

/* Each note starts with a path, whose folders go as well. */
static void add_notes(text *out, const outcome *found) {
  text notes = {0};
  add_escaped(&notes, text_string(&found->problem->notes));
  if (notes.length > 0)
    text_add(out, "<h2>Notes on the data</h2>\n");
  for (const char *line = text_string(&notes); *line; line += strcspn(line, "\n") + 1) {
    while (line[strcspn(line, "/:\n")] == '/')
      line = strchr(line, '/') + 1;
    text_format(out, "<p class=\"remark\">%.*s.</p>\n", (int)strcspn(line, "\n"), line);
  }
  text_free(&notes);
}

static void add_dual(text *out, const outcome *found) {
  print_summary(out, found->problem->spec, FORMAT_HTML);
  if (words_of(found)->problem)
    text_format(
        out,
        "<p>This solve picks its point by %s, not by σ: it %s. The point also solves the "
        "problem above, with its misfit as σ, wherever the objective holds the fit back.</p>\n",
        words_of(found)->noun, words_of(found)->problem);
}

/* On a narrow screen the table has no head, and each cell shows its own label. */
static void add_number_cell(text *out, const char *label, double value) {
  if (isnan(value))
    text_add(out, "<td></td>");
  else
    text_format(out, "<td class=\"number\" data-label=\"%s\">%.7g</td>", label,
                value == 0 ? 0 : value);
}

static void add_path_row(text *out, const outcome *found, const point *at) {
  double share = share_of(found, at->number);
  text_add(out, "<tr>");
  if (!isnan(share))
    text_format(out, "<td class=\"number\" data-label=\"share\">%.2f%%</td>", 100 * share);
  add_number_cell(out, words_of(found)->name, at->number);
  if (found->request->form != PG_BY_SIGMA)
    add_number_cell(out, "misfit", has_answer(at) ? at->result.misfit : NAN);
  add_number_cell(out, "objective", has_answer(at) ? at->result.objective : NAN);
  add_number_cell(out, name_of_count(found), has_answer(at) ? (double)at->nonzeros : NAN);
  text_format(out, "<td data-label=\"status\">%s</td></tr>\n", pg_status_name(at->result.status));
}

static void add_heading(text *out, const char *name) {
  text_format(out, "<th class=\"number\">%s</th>", name);
}

static void add_path(text *out, const outcome *found) {
  if (!found->request->path_length)
    return;
  text_add(out, "<h2>The path</h2>\n<div class=\"plots\">\n");
  print_path_plots(out, found);
  text_add(out, "</div>\n");
}

static void add_points(text *out, const outcome *found) {
  if (!found->request->path_length)
    return;
  text_add(out, "<h2>Each point</h2>\n<table class=\"points\"><thead><tr>");
  if (!isnan(share_of(found, found->points->number)))
    add_heading(out, "share");
  add_heading(out, words_of(found)->name);
  if (found->request->form != PG_BY_SIGMA)
    add_heading(out, "misfit");
  add_heading(out, "objective");
  add_heading(out, name_of_count(found));
  text_add(out, "<th>status</th></tr></thead><tbody>\n");
  for (size_t k = 0; k < found->count; k++)
    add_path_row(out, found, &found->points[k]);
  text_add(out, "</tbody></table>\n");
}

static void add_answer_heading(text *out, const outcome *found) {
  text_add(out, found->count > 1                ? "The last point"
                : has_answer(last_point(found)) ? "The answer"
                                                : "The solve");
}

static void add_matrix(text *out, const outcome *found) {
  print_matrix_picture(out, found);
  text_add(out, "<div>\n");
  print_singular_values(out, found);
  if (!has_coefficients(found))
    print_residual_plot(out, found);
  text_add(out, "</div>\n");
}

/* Without a matrix, x is a signal, and its shape says more than its largest entries. */
static void add_answer(text *out, const outcome *found) {
  const dataset *matrix = &found->problem->matrix;
  if (!has_answer(last_point(found)))
    return;
  if (has_matrix_answer(found))
    add_matrix(out, found);
  if (!has_coefficients(found))
    return;
  bool is_long = matrix->cols > COEFFICIENTS_IN_VIEW, is_signal = is_long && !matrix->values;
  if (!is_signal)
    print_coefficients(out, found);
  text_add(out, is_signal ? "" : "<div>\n");
  if (is_long)
    print_order_plot(out, found);
  print_residual_plot(out, found);
  text_add(out, is_signal ? "" : "</div>\n");
}

static double minimized_at_last(const outcome *found) {
  const pg_result *result = &last_point(found)->result;
  return minimized_value(found, result->objective, result->misfit);
}

static void add_proof(text *out, const outcome *found) {
  const pg_result *result = &last_point(found)->result;
  const form_words *words = words_of(found);
  text_format(
      out,
      "Any point y that meets the dual's constraint proves a lower bound on the %s of every x "
      "that is allowed. The solver's y proves that none is below %.7g. The x shown has %.7g. ",
      words->minimized, result->lower_bound, minimized_at_last(found));
  if (result->status != PG_OPTIMAL)
    text_add(out, "That gap, or a constraint, is still outside the tolerance.");
  else if (words->limited)
    text_format(out, "The two agree, and its %s meets %s, both to within the tolerance.",
                words->limited, words->noun);
  else
    text_add(out, "The two agree to within the tolerance.");
}

static void add_certificate(text *out, const outcome *found) {
  const pg_result *result = &last_point(found)->result;
  bool is_plain = found->request->form == PG_BY_SIGMA && !has_further_constraints(found->problem);
  if (result->status == PG_INFEASIBLE && is_plain)
    text_add(out, "The solver found a direction y that no change of x can act on, and along which "
                  "the fit is farther from b than sigma allows. No x can close that distance.");
  else if (result->status == PG_INFEASIBLE)
    text_add(out, "The solver found multipliers under which the constraints add up to one that "
                  "no x can meet.");
  else if (minimized_at_last(found) == 0 && result->status == PG_OPTIMAL)
    text_format(out,
                "The %s is never negative, so a point that is allowed and makes it 0 "
                "needs no further proof.",
                words_of(found)->minimized);
  else
    add_proof(out, found);
}

static void add_figure(text *out, const char *name, const char *value, const char *remark) {
  text_format(out, "<tr><th>%s</th><td class=\"number\">%s</td><td class=\"remark\">%s</td></tr>\n",
              name, value, remark);
}

static void add_figures(text *out, const outcome *found) {
  figure figures[MOST_FIGURES];
  text_add(out, "<table class=\"figures\"><tbody>\n");
  for (size_t k = 0, count = list_figures(found, figures); k < count; k++)
    add_figure(out, figures[k].name, figures[k].value, figures[k].remark);
  text_add(out, "</tbody></table>\n");
}

static void add_condition(text *out, const char *name, double residual, const char *meaning) {
  text value = {0};
  text_format(&value, isnan(residual) ? "unknown" : "%.1e", residual);
  add_figure(out, name, text_string(&value), meaning);
  text_free(&value);
}

static void add_conditions(text *out, const outcome *found) {
  static const char *const activities[] = {[PG_BY_SIGMA] = "the misfit uses all of sigma",
                                           [PG_BY_PENALTY_WEIGHT] =
                                               "a weight sets no limit to use up",
                                           [PG_BY_BUDGET] = "the objective uses all of the budget"};
  const point *last = last_point(found);
  const pg_conditions *held = &last->result.conditions;
  if (!has_answer(last) || minimized_at_last(found) == 0)
    return;
  text_add(out,
           "<div><p>At the optimum four conditions hold. These are their relative residuals.</p>\n"
           "<table class=\"figures\"><tbody>\n");
  add_condition(out, "primal activity", held->primal_activity, activities[found->request->form]);
  add_condition(out, "dual activity", held->dual_activity, "y lies on the edge of the dual's set");
  add_condition(out, "objective alignment", held->objective_alignment, "x lines up with Aᵀy");
  add_condition(out, "constraint alignment", held->constraint_alignment,
                "y lines up with the residual");
  text_add(out, "</tbody></table></div>\n");
}

void print_page(text *out, const outcome *found) {
  static const struct {
    const char *slot;
    void (*add)(text *, const outcome *);
  } parts[] = {{"data", add_data},
               {"verdict", add_verdict},
               {"notes", add_notes},
               {"summary", add_dual},
               {"path", add_path},
               {"answer_heading", add_answer_heading},
               {"answer", add_answer},
               {"points", add_points},
               {"convergence", print_convergence_plot},
               {"certificate", add_certificate},
               {"figures", add_figures},
               {"conditions", add_conditions}};
  enum { FIXED = 4 };
  slot slots[FIXED + COUNT_OF(parts)] = {{"name", found->problem->spec->name},
                                         {"status", pg_status_name(found->status)},
                                         {"style", embedded_file("gen/report/page.css")},
                                         {"version", POLARGEN_VERSION}};
  text filled[COUNT_OF(parts)] = {{0}};
  for (size_t k = 0; k < COUNT_OF(parts); k++) {
    parts[k].add(&filled[k], found);
    slots[FIXED + k] = (slot){parts[k].slot, text_string(&filled[k])};
  }
  fill_template(out, embedded_file("gen/report/page.html.in"), slots, COUNT_OF(slots));
  for (size_t k = 0; k < COUNT_OF(parts); k++)
    text_free(&filled[k]);
}
