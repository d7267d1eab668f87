#include "report/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool has_answer(const point *at) {
  return at->result.status != PG_INFEASIBLE;
}

/* Enough digits to tell values of sigma apart, also where an outlier dwarfs the range's width. */
static int sigma_digits(const outcome *found) {
  const int usual = 7, of_width = 5, most = 17;
  double lost = floor(log10(found->empty_sigma / (found->empty_sigma - found->least_sigma)));
  return lost > usual - of_width && isfinite(lost) ? (int)fmin(lost + usual, most) : usual;
}

/* Rounded upward, so that the number shown can be passed to --sigma. */
static double rounded_up(double value, int digits) {
  char shown[32];
  double unit = pow(10, floor(log10(value)) + 1 - digits);
  (void)snprintf(shown, sizeof shown, "%.*g", digits, value > 0 ? value + unit / 2 : value);
  return strtod(shown, NULL);
}

static void add_infeasibility(text *out, const outcome *found) {
  int digits = sigma_digits(found);
  text_format(out, "no x has a misfit as small as sigma = %.*g, and the dual point proves it.\n",
              digits, last_point(found)->sigma);
  if (isfinite(found->least_sigma))
    text_format(out, "The least sigma that can be met is %.*g.\n", digits,
                rounded_up(found->least_sigma, digits));
  else
    text_add(out, "Allow a larger sigma.\n");
}

static void add_optimality(text *out, const outcome *found) {
  const point *last = last_point(found);
  double tol = found->request->settings.tol;
  if (found->count > 1)
    text_format(out, "at each of %zu values of sigma, the dual proves x best to within %g.\n",
                found->count, tol);
  else if (last->result.objective == 0)
    text_format(out, "%s meets sigma, and no objective is less than 0.\n",
                last->nonzeros == 0 ? "the empty model already" : "x");
  else
    text_format(out, "x meets sigma, and the dual proves it best to within %g.\n", tol);
}

static void add_shortfall(text *out, const outcome *found) {
  static const char *const causes[] = {
      [PG_ITERATION_LIMIT] = "the iterations ran out; --max-iterations allows more",
      [PG_TIME_LIMIT] = "the time ran out; --time-limit allows more",
      [PG_NUMERICAL_ERROR] = "rounding kept the certificate from the tolerance; try a larger --tol",
      [PG_INTERRUPTED] = "the solve was stopped"};
  const point *last = last_point(found);
  text_format(out, "%s.\n", causes[found->status]);
  if (isnan(last->sigma))
    text_add(out, "The range of sigma is not proved, so nothing was solved: this is the empty "
                  "model.\nA number for --sigma, without --path, needs no range.\n");
  else if (found->request->path_length)
    text_add(out, "Only the points marked optimal are certified.\n");
  else if (last->result.misfit <= last->sigma)
    text_add(out, "This is the best point so far. It meets sigma, but is not proved optimal.\n");
  else
    text_add(out, "This is the best point so far. Its misfit is still above sigma.\n");
}

void add_verdict(text *out, const outcome *found) {
  if (found->status == PG_OPTIMAL)
    add_optimality(out, found);
  else if (found->status == PG_INFEASIBLE)
    add_infeasibility(out, found);
  else
    add_shortfall(out, found);
}

#define SET(field, ...) (void)snprintf(field, sizeof(field), __VA_ARGS__)

static figure number_figure(const char *name, double value) {
  figure made = {.name = name};
  SET(made.value, "%.7g", value);
  return made;
}

static figure sigma_figure(const outcome *found) {
  double sigma = last_point(found)->sigma, share = share_of(found, sigma);
  int digits = sigma_digits(found);
  figure made = {.name = "sigma"};
  SET(made.value, "%.*g", digits, sigma);
  if (share >= 0 && share <= 1)
    SET(made.remark, "%.3g%% of the way from %.*g (least) to %.*g (empty model)", 100 * share,
        digits, found->least_sigma, digits, found->empty_sigma);
  return made;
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
    figures[count++] = number_figure("lower bound", result->lower_bound);
    if (isfinite(result->gap))
      SET(figures[count - 1].remark, "gap %.1e", fabs(result->gap));
    figures[count++] = number_figure("misfit", result->misfit);
  }
  if (!isnan(last->sigma))
    figures[count++] = sigma_figure(found);
  if (result->status == PG_OPTIMAL && result->penalty_weight > 0 &&
      isfinite(result->penalty_weight)) {
    figures[count++] = number_figure("penalty weight", result->penalty_weight);
    SET(figures[count - 1].remark, "x also minimizes misfit + weight * objective");
  }
  if (has_answer(last)) {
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
