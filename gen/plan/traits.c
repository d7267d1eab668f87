#include "plan/traits.h"

#include "base/memory.h"
#include "function/terms.h"

#include <string.h>

#define TRAIT(name)                                                                                \
  { #name, HAS_##name }

trait_set trait_named(span name) {
  static const struct {
    const char *name;
    trait_set set;
  } traits[] = {TRAIT(STACK),          TRAIT(INTERCEPT),   TRAIT(SIGNS),       TRAIT(OUTLIERS),
                TRAIT(RADIAL),         TRAIT(PERSPECTIVE), TRAIT(CURVED_SETS), TRAIT(SPARSE),
                TRAIT(CALLBACKS),      TRAIT(CP),          TRAIT(NEWTON),      TRAIT(INTERIOR),
                TRAIT(SYSTEM),         TRAIT(WORKING_SET), TRAIT(FITS),        TRAIT(REPAIRS),
                TRAIT(FACTORS),        TRAIT(COLUMNS),     TRAIT(SWEEPS),      TRAIT(GROUP_SWEEPS),
                TRAIT(SPARSE_FACTOR),  TRAIT(ROW_SWEEPS),  TRAIT(TURNS),       TRAIT(TEAM),
                TRAIT(GRADIENT_STEPS), TRAIT(DESCENT),     TRAIT(COMPLEX),     TRAIT(RESPONSES),
                TRAIT(WIDTH),          TRAIT(LOW_RANK),    TRAIT(FOLDS)};
  for (size_t k = 0; k < COUNT_OF(traits); k++)
    if (span_is(name, traits[k].name))
      return traits[k].set;
  return 0;
}

#define PART(name)                                                                                 \
  { "PG_" #name, PG_##name, HAS_##name }

static const struct {
  const char *name;
  unsigned part;
  trait_set trait;
} parts[] = {PART(ON_DUAL),     PART(ON_PRIMAL),
             PART(NEWTON),      PART(INTERIOR),
             PART(WORKING_SET), PART(FITS),
             PART(REPAIRS),     PART(SWEEPS),
             PART(ROW_SWEEPS),  PART(GRADIENT_STEPS),
             PART(FOLDS),       {"PG_SPARSE_FACTOR", PG_SPARSE_FACTOR, HAS_LINKED_SPARSE_FACTOR}};

trait_set methods_of(const spec *s) {
  trait_set methods = 0;
  for (size_t k = 0; k < COUNT_OF(parts); k++)
    methods |= s->methods & parts[k].part ? parts[k].trait : 0;
  return methods;
}

unsigned parts_of(trait_set traits) {
  unsigned mask = 0;
  for (size_t k = 0; k < COUNT_OF(parts); k++)
    mask |= traits & parts[k].trait ? parts[k].part : 0;
  return mask;
}

static const char *separator_before(size_t place) {
  enum { PARTS_A_LINE = 4 };
  if (place == 0)
    return "";
  return place % PARTS_A_LINE == 0 ? " |\n               " : " | ";
}

const char *parts_in_c(trait_set traits) {
  size_t count = 0;
  text out = {0};
  for (size_t k = 0; k < COUNT_OF(parts); k++)
    if (traits & parts[k].trait)
      text_format(&out, "%s%s", separator_before(count++), parts[k].name);
  return pool_take(&out);
}

/* ---- Of one function ---- */

static bool is_gauge_named(const function *h, const char *name) {
  return h->gauge && strcmp(h->gauge->kind->name, name) == 0;
}

/* Its function of one entry, if that is piecewise. */
static const piecewise *pieces_of(const function *h) {
  return h->plq && h->plq->entry_count == 1 ? h->plq->entries : NULL;
}

static bool couples_entries(const function *h) {
  return h->of_moduli || (h->gauge ? !is_gauge_named(h, "norm1") : h->plq && !pieces_of(h));
}

static bool has_curvature(const function *h) {
  return is_gauge_named(h, "norm2") || (h->smooth && !h->corner) ||
         (pieces_of(h) && h->plq->has_curvature);
}

static bool has_kink(const function *h) {
  const piecewise *pieces = pieces_of(h);
  for (size_t k = 0; pieces && k < pieces->zone_count; k++)
    if (ex_is(pieces->zones[k].run, 0))
      return true;
  return false;
}

static bool grows_as_a_square(const function *h) {
  const piecewise *pieces = pieces_of(h);
  return pieces && ex_is_infinite(pieces->dual_domain.lo) && ex_is_infinite(pieces->dual_domain.hi);
}

static bool may_have_straight_tails(const function *h) {
  return !grows_as_a_square(h) && !is_gauge_named(h, "norm2");
}

/* Whether it is certain that h is least at one point, and flat along no line. */
static bool has_one_minimizer(const function *h) {
  const piecewise *pieces = pieces_of(h);
  if (h->gauge)
    return !h->gauge->group_weights &&
           (h->gauge->kind->data == LABELS || !gauge_has_data(h->gauge));
  return pieces && !h->weights && pieces->minimizers.lo == pieces->minimizers.hi &&
         !pieces->minimizers.lo->has_param;
}

static bool has_closed_domain(const function *h) {
  const piecewise *pieces = pieces_of(h);
  return h->nonnegative ||
         (pieces && !(ex_is_infinite(pieces->domain.lo) && ex_is_infinite(pieces->domain.hi)));
}

/* Whether a search on its slopes finds the best intercept. */
static bool finds_own_intercept(const function *h) {
  return !has_closed_domain(h) && !h->of_moduli &&
         (pieces_of(h) || is_gauge_named(h, "norm1") || is_gauge_named(h, "norm2"));
}

/* ---- Of the problem ---- */

static bool is_plain(const composite *f) {
  return f->kind == AN_ATOM && f->map.count == 0;
}

character character_of(const spec *s) {
  term_list terms = *s->terms;
  const composite *f = objective_of(terms)->f;
  const function *h = &f->h;
  character c = {.is_direct = is_plain(f) && !bounds_of(terms), .rows_curve = true};
  if (c.is_direct) {
    c.is_ranked = h->gauge && h->gauge->kind->data == RANKED_WEIGHTS;
    c.is_sparse = c.is_ranked || is_gauge_named(h, "norm1") || is_gauge_named(h, "group_norm") ||
                  is_gauge_named(h, "joint_norm") ||
                  (h->corner ? h->corner->sparse : pieces_of(h) && pieces_of(h)->sparse);
    c.is_coupled = couples_entries(h) && !c.is_sparse;
  }
  for (const term *t = terms.at + c.is_direct; t < terms.at + terms.count; t++)
    if (t->f && !ex_is(t->role == ROLE_COST ? ex_number(1) : t->sigma, 0))
      c.rows_curve = c.rows_curve && t->f->kind == AN_ATOM && has_curvature(&t->f->h);
  const composite *g = misfit_of(terms)->f;
  bool is_pair = c.is_direct && terms.count == 2 && is_plain(g);
  bool is_real_pair = is_pair && !is_widened(s);
  c.is_smooth = is_pair && has_curvature(&g->h) && !has_kink(&g->h);
  c.is_kinked = is_real_pair &&
                (is_gauge_named(&g->h, "norm1") || (has_kink(&g->h) && !has_curvature(&g->h)));
  c.is_swept = is_real_pair && c.is_smooth && c.is_sparse && !c.is_ranked;
  c.has_swept_rows = is_real_pair && !c.is_swept && grows_as_a_square(h) &&
                     (pieces_of(&g->h) || is_gauge_named(&g->h, "norm1"));
  return c;
}

static trait_set traits_of_functions(term_list terms) {
  composite_list atoms = all_atoms(terms);
  trait_set traits = 0;
  for (size_t k = 0; k < atoms.count; k++) {
    const function *h = &atoms.at[k]->h;
    traits |= couples_entries(h) ? HAS_CURVED_SETS : 0;
    traits |=
        (h->plq && !pieces_of(h)) || (h->gauge && h->gauge->kind->needs_lapack) ? HAS_FACTORS : 0;
    traits |= atoms.at[k]->map.source == FROM_FIT || atoms.at[k]->map.source == FROM_MARGIN
                  ? HAS_SIGNS
                  : 0;
  }
  return traits;
}

static trait_set traits_of_terms(const spec *s) {
  term_list terms = *s->terms;
  const composite *g = misfit_of(terms)->f;
  trait_set traits = traits_of_functions(terms);
  if (terms.count > 2 || !is_plain(g) || !character_of(s).is_direct)
    traits |= HAS_STACK | HAS_CURVED_SETS | HAS_SPARSE | HAS_CALLBACKS;
  if (is_plain(g) && g->map.source == FROM_RESIDUAL && may_have_straight_tails(&g->h))
    traits |= HAS_OUTLIERS;
  traits |= g->kind == AN_ATOM && is_gauge_named(&g->h, "norm2") ? HAS_RADIAL : 0;
  traits |= bounds_of(terms) || !is_all_gauges(objective_of(terms)->f) ? HAS_PERSPECTIVE : 0;
  return traits;
}

/* The empty model needs a fit unless it is one x, with an intercept that the setup finds. */
static bool needs_fits(const spec *s, trait_set traits) {
  term_list terms = *s->terms;
  return traits & (HAS_SYSTEM | HAS_STACK) || !has_one_minimizer(&objective_of(terms)->f->h) ||
         (s->intercept && !finds_own_intercept(&misfit_of(terms)->f->h));
}

/* A stack has sparse rows whatever A is. Any other problem gains only from a sparse A, so unless
 * its spec promises one, it has the factor only where that costs no source and no fixed workspace.
 */
static trait_set traits_of_sparse_factor(const spec *s, trait_set traits) {
  if (!(traits & HAS_SYSTEM && traits & HAS_SPARSE))
    return 0;
  if (is_widened(s) &&
      (s->intercept || !(traits & HAS_STACK))) /* it takes neither that A nor its intercept */
    return 0;
  if (traits & HAS_STACK || s->layout == LAYOUT_SPARSE)
    return HAS_SPARSE_FACTOR | HAS_LINKED_SPARSE_FACTOR;
  return s->is_float || (s->rows && s->cols) ? 0 : HAS_LINKED_SPARSE_FACTOR;
}

trait_set traits_of_entries(const spec *s) {
  return (s->is_complex ? HAS_COMPLEX : 0) | (s->multivariate ? HAS_RESPONSES : 0);
}

trait_set traits_of(const spec *s, trait_set methods) {
  trait_set traits = methods | traits_of_entries(s) | traits_of_terms(s);
  traits |= s->is_float ? IN_FLOAT : 0;
  traits |= s->is_factored ? HAS_LOW_RANK : 0;
  traits |= s->intercept ? HAS_INTERCEPT | HAS_REPAIRS : 0;
  traits |= s->layout == LAYOUT_ANY || s->layout == LAYOUT_SPARSE ? HAS_SPARSE : 0;
  traits |= s->layout == LAYOUT_ANY || s->layout == LAYOUT_OPERATOR ? HAS_CALLBACKS : 0;
  traits |= traits & HAS_SYSTEM ? HAS_FACTORS : 0;
  if (traits & HAS_SWEEPS && is_gauge_named(&objective_of(*s->terms)->f->h, "group_norm"))
    traits |= HAS_GROUP_SWEEPS;
  traits |= traits & HAS_INTERIOR && character_of(s).is_kinked ? HAS_FOLDS : 0;
  traits |= traits_of_sparse_factor(s, traits);
  return traits | (needs_fits(s, traits) ? HAS_FITS | HAS_WORKING_SET | HAS_REPAIRS : 0);
}
