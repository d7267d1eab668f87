#include "report/words.h"

#include "function/terms.h"
#include "report/matrix.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool has_answer(const point *at) {
  return at->result.status != PG_INFEASIBLE;
}

/* Enough digits to tell the numbers apart, also where an outlier dwarfs the range's width. */
static int number_digits(const outcome *found) {
  const int usual = 7, of_width = 5, most = 17;
  ends known = found->ends[found->request->form];
  double lost = floor(log10(known.high / (known.high - known.low)));
  return lost > usual - of_width && isfinite(lost) ? (int)fmin(lost + usual, most) : usual;
}

/* Rounded upward, so that the number shown can be passed to its option. */
static double rounded_up(double value, int digits) {
  char shown[32];
  double unit = pow(10, floor(log10(value)) + 1 - digits);
  (void)snprintf(shown, sizeof shown, "%.*g", digits, value > 0 ? value + unit / 2 : value);
  return strtod(shown, NULL);
}

static void add_hopelessness(text *out, const outcome *found) {
  text_format(out, "%s, whatever %s is, and the dual point proves it.\n",
              has_further_constraints(found->problem)
                  ? "the constraints of subject_to cannot be met"
                  : "no x has both a finite misfit and a finite objective",
              words_of(found)->noun);
}

static void add_infeasibility(text *out, const outcome *found) {
  const form_words *words = words_of(found);
  bool is_constrained = has_further_constraints(found->problem);
  int digits = number_digits(found);
  double least = found->ends[found->request->form].low;
  text_format(out, "no x %shas %s %s as small as %s = %.*g, and the dual point proves it.\n",
              is_constrained ? "that meets subject_to " : "",
              found->request->form == PG_BY_SIGMA ? "a" : "an", words->limited, words->name, digits,
              last_point(found)->number);
  if (isfinite(least))
    text_format(out, "The least %s that can be met is %.*g.\n", words->name, digits,
                rounded_up(least, digits));
  else
    text_format(out, "Allow a larger %s%s.\n", words->name,
                is_constrained ? ", or loosen subject_to" : "");
}

static void add_optimality(text *out, const outcome *found) {
  const point *last = last_point(found);
  const form_words *words = words_of(found);
  const char *further = has_further_constraints(found->problem) ? " and subject_to" : "";
  double tol = found->request->settings.tol;
  if (found->count > 1)
    text_format(out, "at each of %zu values of %s, the dual proves x best to within %g.\n",
                found->count, words->noun, tol);
  else if (!words->limited)
    text_format(out, "x %sminimizes %s, and the dual proves it to within %g.\n",
                *further ? "meets subject_to and " : "", words->minimized, tol);
  else if (found->request->form == PG_BY_BUDGET)
    text_format(out, "x meets the budget%s, and the dual proves its misfit least to within %g.\n",
                further, tol);
  else if (last->result.objective == 0)
    text_format(out, "%s meets sigma%s, and no objective is less than 0.\n",
                last->nonzeros == 0 ? "the empty model already" : "x", further);
  else
    text_format(out, "x meets sigma%s, and the dual proves it best to within %g.\n", further, tol);
}

static void add_best_so_far(text *out, const outcome *found) {
  const point *last = last_point(found);
  const form_words *words = words_of(found);
  text_add(out, "This is the best point so far. ");
  if (!words->limited)
    text_add(out, "It is not proved optimal.\n");
  else if (limited_value(found, last->result.objective, last->result.misfit) <= last->number)
    text_format(out, "It meets %s, but is not proved optimal.\n", words->noun);
  else
    text_format(out, "Its %s is still above %s.\n", words->limited, words->noun);
  if (last->result.level_count > 0)
    text_add(out, "It may miss the levels of subject_to.\n");
}

static const char *cause_on_factors(const outcome *found) {
  if (last_point(found)->factors.at_rank_limit)
    return "the factors need more columns; --rank-limit allows more, and a looser fit needs fewer";
  return "the steps stopped gaining; try a larger --tol, or a looser fit";
}

static void add_shortfall(text *out, const outcome *found) {
  static const char *const causes[] = {
      [PG_ITERATION_LIMIT] = "the iterations ran out; --max-iterations allows more",
      [PG_TIME_LIMIT] = "the time ran out; --time-limit allows more",
      [PG_NUMERICAL_ERROR] = "rounding kept the certificate from the tolerance; try a larger --tol",
      [PG_INTERRUPTED] = "the solve was stopped"};
  text_format(out, "%s.\n",
              found->status == PG_NUMERICAL_ERROR && found->problem->spec->is_factored
                  ? cause_on_factors(found)
                  : causes[found->status]);
  if (isnan(last_point(found)->number))
    text_format(out,
                "The range of %s is not proved, so nothing was solved: this is the empty "
                "model.\nA number for %s, without --path, needs no range.\n",
                words_of(found)->noun, words_of(found)->option);
  else if (found->request->path_length)
    text_add(out, "Only the points marked optimal are certified.\n");
  else
    add_best_so_far(out, found);
}

void add_verdict(text *out, const outcome *found) {
  if (found->status == PG_OPTIMAL)
    add_optimality(out, found);
  else if (found->status == PG_INFEASIBLE && (found->is_hopeless || !words_of(found)->limited))
    add_hopelessness(out, found);
  else if (found->status == PG_INFEASIBLE)
    add_infeasibility(out, found);
  else
    add_shortfall(out, found);
}

#define SET(field, ...) (void)snprintf(field, sizeof(field), __VA_ARGS__)

static figure number_figure(const char *name, double value) {
  figure made = {0};
  SET(made.name, "%s", name);
  SET(made.value, "%.7g", value);
  return made;
}

static figure bound_figure(const outcome *found) {
  const pg_result *result = &last_point(found)->result;
  figure made = number_figure("lower bound", result->lower_bound);
  if (isfinite(result->gap) && found->request->form == PG_BY_SIGMA)
    SET(made.remark, "gap %.1e", fabs(result->gap));
  else if (isfinite(result->gap))
    SET(made.remark, "gap %.1e, on %s", fabs(result->gap), words_of(found)->minimized);
  return made;
}

static figure form_figure(const outcome *found) {
  const form_words *words = words_of(found);
  ends known = found->ends[found->request->form];
  double number = last_point(found)->number, share = share_of(found, number);
  int digits = number_digits(found);
  figure made = number_figure(words->name, number);
  SET(made.value, "%.*g", digits, number);
  if (share >= 0 && share <= 1)
    SET(made.remark, "%.3g%% of the way from %.*g (%s) to %.*g (%s)", 100 * share, digits,
        known.low, words->low_end, digits, known.high, words->high_end);
  return made;
}

static size_t list_levels(const outcome *found, figure *figures) {
  const pg_result *result = &last_point(found)->result;
  const term_list *terms = found->problem->spec->terms;
  size_t count = 0;
  for (const term *t = misfit_of(*terms) + 1; count < result->level_count; t++) {
    if (t->role == ROLE_BOUNDS)
      continue;
    figure *made = &figures[count];
    double slope = result->level_sensitivity[count];
    *made = number_figure("", result->levels[count]);
    SET(made->name, "level %zu", ++count);
    if (t->role == ROLE_EQUATION)
      SET(made->remark, "equal: the distance between its sides");
    else if (isfinite(slope))
      SET(made->remark, "within: the optimum has a slope of %.4g in its sigma", slope);
    else
      SET(made->remark, "within");
  }
  return count;
}

static figure cost_figure(const outcome *found) {
  figure made = {.name = "iterations"};
  SET(made.value, "%ld", found->iterations);
  if (found->seconds < 1)
    SET(made.remark, "in %.3g ms", 1e3 * found->seconds);
  else
    SET(made.remark, "in %.1f s", found->seconds);
  return made;
}

size_t list_figures(const outcome *found, figure figures[MOST_FIGURES]) {
  const point *last = last_point(found);
  const pg_result *result = &last->result;
  size_t count = 0;
  if (has_answer(last)) {
    figures[count++] = number_figure("objective", result->objective);
    if (found->problem->scales)
      SET(figures[0].remark, "of the coefficients of the standardized columns");
    figures[count++] = bound_figure(found);
    figures[count++] = number_figure("misfit", result->misfit);
  }
  if (!isnan(last->number))
    figures[count++] = form_figure(found);
  if (words_of(found)->limited && result->status == PG_OPTIMAL && result->penalty_weight > 0 &&
      isfinite(result->penalty_weight)) {
    figures[count++] = number_figure("penalty weight", result->penalty_weight);
    SET(figures[count - 1].remark, "x also minimizes misfit + weight * objective");
  }
  if (has_answer(last)) {
    count += list_levels(found, figures + count);
  }
  if (last->factors.chance_of_error > 0) {
    figures[count++] = number_figure("chance of error", last->factors.chance_of_error);
    SET(figures[count - 1].remark,
        "at most, as the bound rests on an iteration from random starts");
  }
  if (has_answer(last) && has_coefficients(found)) {
    figures[count] = (figure){.name = "nonzeros"};
    SET(figures[count].value, "%zu of %zu", last->nonzeros, found->problem->matrix.cols);
    count++;
  }
  figures[count++] = cost_figure(found);
  return count;
}

size_t columns_to_show(const double *x, size_t cols, size_t limit, size_t *shown) {
  size_t count = 0;
  for (size_t j = 0; j < cols; j++) {
    if (cols > limit && x[j] == 0)
      continue;
    if (count == limit) {
      size_t smallest = 0;
      for (size_t k = 1; k < count; k++)
        smallest = fabs(x[shown[k]]) <= fabs(x[shown[smallest]]) ? k : smallest;
      if (!(fabs(x[j]) > fabs(x[shown[smallest]])))
        continue;
      memmove(shown + smallest, shown + smallest + 1, (--count - smallest) * sizeof *shown);
    }
    shown[count++] = j;
  }
  return count;
}

size_t largest_columns(const double *x, size_t cols, size_t limit, size_t *shown) {
  size_t count = columns_to_show(x, cols, limit, shown);
  for (size_t k = 1; k < count; k++) {
    size_t column = shown[k], place = k;
    for (; place > 0 && fabs(x[shown[place - 1]]) < fabs(x[column]); place--)
      shown[place] = shown[place - 1];
    shown[place] = column;
  }
  return count;
}
