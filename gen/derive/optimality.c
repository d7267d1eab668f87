/* What ties a primal solution to a dual one, for the objective and the main constraint. */
#include "derive/page.h"
#include "dual/dual.h"
#include "dual/primal.h"
#include "expr/tex.h"

expr optimum_letter(model *m) {
  return letter(&m->letters, NULL, (wish){"nu omega", .kind = GIVEN_NUMBER});
}

/* 0 for a gauge. */
static expr offset_of(const part *t) {
  return is_gauge(t->h) ? ex_number(0) : offset_letter(t);
}

static expr slope_of(const part *t) {
  return slope_at(t, multiplier_letter(t));
}

static expr value_of(const part *t) {
  return call(function_letter(t), argument_letter(t));
}

static expr polar_of(const part *t) {
  expr f = function_letter(t);
  if (is_gauge(t->h))
    return call(transformed(f, POLAR), slope_of(t));
  return call_with_two(transformed(f, PERSPECTIVE_POLAR), slope_of(t), offset_letter(t));
}

static const char *alignment_in_tex(const part *t) {
  expr pairing = ex_add(inner(argument_letter(t), slope_of(t)), offset_of(t));
  return constraint_in_tex(equal_to(pairing, ex_mul(level_letter(t), value_of(t))));
}

static void put_sensitivity(page *out, const part *f, const part *g) {
  expr optimum = optimum_letter(out->model), rate = ex_mul(optimum, level_letter(g));
  const char *with_b =
      pool_format(" and with $b$ at the rate $%s$", tex(ex_mul(optimum, multiplier_letter(g))));
  put_step(&out->doc, "Sensitivity",
           "The optimum changes with $\\sigma$ at the rate $%s$%s, and $x$ also minimizes $%s$.",
           tex(ex_neg(rate)), maps_x_alike(g->term->map, residual_map()) ? with_b : "",
           tex(ex_add(value_of(g), ex_div(value_of(f), rate))));
}

void put_optimality(page *out) {
  const part *f = first_part(out->model, ROLE_COST), *g = first_part(out->model, ROLE_LEVEL);
  expr level = level_letter(g), used = ex_mul(sigma_letter(out->model), level);
  expr reach = ex_add(ex_sub(pairing_of(g, slope_of(g)), used), ex_add(offset_of(f), offset_of(g)));
  put_heading(&out->doc, "Optimality");
  put_step(&out->doc, "Perspective optimality",
           "Let $%s = %s$, $%s = %s$, $%s = %s$ and $%s = %s$. Feasible primal and dual points are "
           "optimal exactly when",
           tex(argument_letter(g)), tex(image_of(g)), tex(multiplier_letter(f)),
           tex(multiplier_of(f)), tex(level_letter(f)), tex(polar_of(f)), tex(level),
           tex(polar_of(g)));
  put_formula(
      &out->doc,
      "\\begin{array}{ll} %s = \\sigma \\text{ or } %s = 0 & \\text{(primal activity)} \\\\ "
      "%s = 1 & \\text{(dual activity)} \\\\ %s & \\text{(objective alignment)} \\\\ "
      "%s & \\text{(constraint alignment)} \\end{array}",
      tex(value_of(g)), tex(level), tex(reach), alignment_in_tex(f), alignment_in_tex(g));
  put_sensitivity(out, f, g);
}

/* The derivative of a smooth function in one entry of its argument. */
static expr smooth_slope(const part *t, expr at) {
  const curve *c = &t->h->smooth->primal;
  expr name = is_bregman(t->h) ? transformed(entry_function(t), CONJUGATE) : entry_function(t);
  bool is_usual = !t->h->loss || has_one_formula(t->h->loss);
  expr slope = c->value && !has_cases(c->first) && is_usual
                   ? ex_replace(in_row(t, c->first), ENTRY, at)
                   : call_in_row(t, transformed(name, FIRST_DERIVATIVE), at);
  return is_bregman(t->h) ? ex_sub(slope, entry(data_letter(t->model), entry_index(t))) : slope;
}

/* At a finite end of its domain a function has more slopes than its derivative. */
static bool has_one_slope(const part *t) {
  const smooth *h = t->h->smooth;
  if (t->h->loss) /* some rows may close an end that is open in the others */
    return ex_is_infinite(h->primal.domain.lo) && ex_is_infinite(h->primal.domain.hi);
  return h && !t->h->corner && !t->nonnegative && ex_is_infinite(h->primal.limits.lo) &&
         ex_is_infinite(h->primal.limits.hi);
}

/* The slope lies in the level times the subdifferential; entry by entry, where that says more. */
static const char *subgradient_in_tex(const part *t) {
  expr index = entry_index(t), at = entry(argument_letter(t), index),
       slope = entry(slope_of(t), index);
  expr level = ex_mul(ex_mul(t->scale, level_letter(t)), entry_weight(t));
  if (has_one_slope(t)) {
    double sign = ex_coefficient(slope);
    return constraint_in_tex(
        equal_to(ex_scale(sign, slope), ex_mul(level, ex_scale(sign, smooth_slope(t, at)))));
  }
  if (piecewise_of(t) && !t->nonnegative)
    return pool_format(
        "%s \\in %s", tex(slope),
        tex(ex_mul(level, call(transformed(entry_function(t), SUBDIFFERENTIAL), at))));
  expr slopes = call(transformed(function_letter(t), SUBDIFFERENTIAL), argument_letter(t));
  return pool_format("%s \\in %s", tex(slope_of(t)), tex(ex_mul(level_letter(t), slopes)));
}

static void put_rescaling(page *out, const part *f) {
  alphabet *letters = &out->model->letters;
  expr point =
      letter(letters, NULL, (wish){"X Z", UNKNOWN_VECTOR, .rows = cols_letter(out->model)});
  expr pairing = inner(point, multiplier_of(f)), weight = level_letter(f);
  expr size = call(function_letter(f), point);
  if (!is_gauge(f->h)) {
    weight = letter(letters, NULL, (wish){"T S", .kind = UNKNOWN_NUMBER});
    pairing = ex_add(pairing, ex_mul(weight, offset_letter(f)));
    size = ex_mul(weight, call(function_letter(f), ex_div(point, weight)));
  }
  put_step(&out->doc, "Rescaling",
           "The dual's objective is the greatest $%s$ over $%s \\le 1$. A saddle point of that "
           "form, which Chambolle-Pock finds, gives $x = %s / %s$.",
           tex(pairing), tex(size), tex(point), tex(weight));
}

void put_recovery(page *out) {
  const part *f = first_part(out->model, ROLE_COST), *g = first_part(out->model, ROLE_LEVEL);
  put_heading(&out->doc, "Recovering the primal solution");
  put_rescaling(out, f);
  put_step(&out->doc, "Alignment",
           "From a dual solution alone, $x$ is any feasible point with $%s = \\sigma$ and",
           tex(value_of(g)));
  put_formula(&out->doc, "%s, \\quad %s", subgradient_in_tex(f), subgradient_in_tex(g));
  if (!f->h->gauge)
    return;
  expr z = multiplier_letter(f);
  const char *clipped =
      pool_format(", with $%s$ in place of $%s$", tex(ex_max(z, ex_number(0))), tex(z));
  put_prose(&out->doc,
            "The first says that %s%s. The second is then a small problem in what remains of $x$.",
            pattern_in_tex(formulas_of(f->h->gauge)->alignment, gauge_at(f, OP_POLAR, z)),
            f->nonnegative ? clipped : "");
}
