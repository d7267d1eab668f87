#include "spec/factored.h"

#include "base/pool.h"
#include "function/terms.h"

const gauge *matrix_gauge_of(const spec *s) {
  const composite *f = objective_of(*s->terms)->f;
  return is_direct(f) && f->h.gauge && f->h.gauge->kind->size_count > 0 ? f->h.gauge : NULL;
}

bool is_semidefinite(const spec *s) {
  return matrix_gauge_of(s) && matrix_gauge_of(s)->kind->size_count == 1;
}

const char *obstacle_to_factors(const spec *s) {
  const composite *g = misfit_of(*s->terms)->f;
  if (!matrix_gauge_of(s))
    return "needs an objective that is nuclear() or psd_trace() alone";
  if (g->kind != AN_ATOM || g->map.count > 0 || (g->h.gauge && g->h.gauge->has_free_shape))
    return "needs a constraint that is one function of the residual or the fit, with no map";
  if (s->intercept)
    return "cannot have an intercept; subtract a mean from b, or give an offset";
  if (s->terms->count > 2)
    return "cannot have subject_to";
  if (s->rows || s->cols || s->methods || s->layout != LAYOUT_ANY || s->multivariate)
    return "cannot have rows, cols, methods, layout or multivariate";
  return NULL;
}

static const gauge_kind *as_hermitian(const gauge_kind *real) {
  gauge_kind *kind = pool_allocate(1, sizeof *kind);
  *kind = *real;
  kind->plain.gloss =
      "$\\mathrm{mat}$ fills a complex $#r$ by $#r$ matrix by columns, whose measurements are "
      "real. "
      "$\\mathrm{sym}$ is the Hermitian part of that, and $\\mathrm{eig}_1$ the largest "
      "eigenvalue. "
      "$\\iota$ is 0 for a Hermitian semidefinite matrix, and infinite for any other.";
  return kind;
}

spec on_factors(const spec *s) {
  spec own = *s;
  own.terms = pool_allocate(1, sizeof *own.terms);
  for (size_t k = 0; k < s->terms->count; k++)
    add_term(own.terms, s->terms->at[k]);
  composite *f = own.terms->at[0].f = copy_composite(objective_of(*s->terms)->f);
  bool is_hermitian = is_semidefinite(s) && s->is_complex;
  f->h.gauge =
      gauge_of_free_shape(is_hermitian ? as_hermitian(f->h.gauge->kind) : f->h.gauge->kind);
  own.is_factored = true;
  own.has_complex_factors = s->is_complex || s->has_complex_factors;
  own.is_complex = s->is_complex && !is_semidefinite(s);
  return own;
}
