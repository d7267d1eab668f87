/* Compiled kernels against the expression graph, and against what the spec defines. */
#include "compiled.h"
#include "dual/entries.h"
#include "expr/algebra.h"

#include <float.h>

enum { MOST_ORDER = 3, MOST_UNKNOWNS = 2 * MOST_ORDER };

static double number(const compiled *c, expr e) {
  return (double)evaluate(c, e, NULL, 0);
}

static double table_entry(const compiled *c, expr_matrix m, size_t row, size_t col) {
  return number(c, matrix_entry(m, row, col));
}

typedef long double system_row[MOST_UNKNOWNS + 1];

/* Gauss-Jordan, which leaves the solution in the last column. */
static bool solve(system_row *a, size_t n) {
  for (size_t k = 0; k < n; k++) {
    size_t pivot = k;
    for (size_t i = k; i < n; i++)
      pivot = fabsl(a[i][k]) > fabsl(a[pivot][k]) ? i : pivot;
    long double scale = a[pivot][k];
    if (fabsl(scale) < 1e-16L)
      return false;
    for (size_t j = 0; j <= n; j++) {
      long double kept = a[pivot][j];
      a[pivot][j] = a[k][j];
      a[k][j] = kept / scale;
    }
    for (size_t i = 0; i < n; i++)
      for (size_t j = n + 1; i != k && j-- > k;)
        a[i][j] -= a[i][k] * a[k][j];
  }
  return true;
}

/* <u, t> - |L u|^2 / 2 at its maximum on the faces in `mask`, if that is in U. A trace of curvature
 * makes that point unique. */
static long double on_faces(const compiled *c, const plq *h, const double *t, unsigned mask) {
  system_row a[MOST_UNKNOWNS] = {{0}};
  size_t order = h->order, n = order + (size_t)__builtin_popcount(mask);
  for (size_t i = 0, row = order; i < h->W.rows; row += mask >> i++ & 1)
    for (size_t j = 0; j < order && (mask >> i & 1); j++) {
      a[row][j] = a[j][row] = table_entry(c, h->W, i, j);
      a[row][n] = table_entry(c, h->w, i, 0);
    }
  for (size_t i = 0; i < order; i++) {
    a[i][i] = 1e-10L;
    a[i][n] = t[i];
    for (size_t j = 0; j < order * h->L.rows; j++)
      a[i][j % order] +=
          table_entry(c, h->L, j / order, i) * table_entry(c, h->L, j / order, j % order);
  }
  if (!solve(a, n))
    return -INFINITY;
  long double value = 0;
  for (size_t i = 0; i < h->W.rows + h->L.rows; i++) {
    long double product = 0;
    for (size_t j = 0; j < order; j++)
      product += a[j][n] * (i < h->W.rows ? table_entry(c, h->W, i, j)
                                          : table_entry(c, h->L, i - h->W.rows, j));
    if (i < h->W.rows && product > table_entry(c, h->w, i, 0) + 1e-9)
      return -INFINITY;
    value -= i < h->W.rows ? 0 : product * product / 2;
  }
  for (size_t j = 0; j < order; j++)
    value += a[j][n] * t[j];
  return value;
}

static double supremum(const compiled *c, const plq *h, const double *r) {
  double t[MOST_ORDER] = {0};
  for (size_t k = 0; k < h->order; k++) {
    t[k] = table_entry(c, h->offset, k, 0);
    for (size_t j = 0; j < h->block; j++)
      t[k] += table_entry(c, h->B, k, j) * r[j];
  }
  long double best = -INFINITY;
  for (unsigned mask = 0; mask < 1U << h->W.rows; mask++)
    if ((size_t)__builtin_popcount(mask) <= h->order)
      best = fmaxl(best, on_faces(c, h, t, mask));
  return (double)best;
}

static void check_supremum(compiled *c, const plq *h) {
  assert_true(h->order <= MOST_ORDER);
  pair at = draw_pair(c, 0.05, 2, false);
  double total = 0;
  for (size_t i = 0; i < c->h.size; i += h->block)
    total += supremum(c, h, at.x + i);
  assert_near(at.value, total, 1e-7 * (1 + total));
}

/* The greatest subgradient, from the pieces that the runtime is given. */
static long double slope_of_pieces(const compiled *c, long double r) {
  long double total = 0;
  for (size_t k = 0; k < c->h.piece_count; k++) {
    pg_piece p = c->h.piece(&c->h, k);
    long double t = p.gain * r + p.offset;
    long double u = p.curvature > 0 ? t / p.curvature : t >= 0 ? INFINITY : -INFINITY;
    total += p.gain > 0 ? p.gain * fminl(p.hi, fmaxl(p.lo, u)) : 0;
  }
  return total;
}

/* The least x with x + theta h'(x) >= p, by bisection on its sign and then on its exponent. */
static double prox_by_bisection(const compiled *c, double theta, long double p) {
  long double sign = theta * slope_of_pieces(c, 0) >= p ? -1 : 1, lo = 1e-300L, hi = 1e200L;
  for (int step = 0; step < 80; step++) {
    long double middle = sqrtl(lo * hi), x = sign * middle;
    *((x + theta * slope_of_pieces(c, x) >= p) == (sign > 0) ? &hi : &lo) = middle;
  }
  return hi < 1e-299L ? 0 : (double)(sign * hi);
}

/* In any units and for any step, x is the exact prox of a point within rounding of p. */
static void check_prox_of_pieces(compiled *c) {
  for (int power = -100; power <= 100; power += power >= -20 && power < 20 ? 10 : 40)
    for (int unit = -12; unit <= 12; unit += 12) {
      pair at = draw_pair(c, pow(10, power), pow(10, unit), false);
      for (size_t i = 0; i < 4; i++) {
        double reach = fabs(at.p[i]), size = fabs(at.x[i]);
        for (size_t k = 0; k < c->h.piece_count; k++)
          size += fabs(c->h.piece(&c->h, k).offset);
        double lo = prox_by_bisection(c, at.theta, at.p[i] - 8 * DBL_EPSILON * reach);
        double hi = prox_by_bisection(c, at.theta, at.p[i] + 8 * DBL_EPSILON * reach);
        assert_at_most(lo - 16 * DBL_EPSILON * size, at.x[i]);
        assert_at_most(at.x[i], hi + 16 * DBL_EPSILON * size);
      }
    }
}

/* An entry at an end of the domain has the limit there as its value. */
static long double on_curve(const compiled *c, const curve *f, expr e, double at) {
  if (at <= number(c, f->domain.lo) || at >= number(c, f->domain.hi))
    return number(c, at <= number(c, f->domain.lo) ? f->limits.lo : f->limits.hi);
  return evaluate(c, e, f->variable, at);
}

/* The same expression, reached through its perspective as the duals print it. */
static expr by_perspective(expr e) {
  expr level = ex_variable("level"), lifted = perspective(e, SLOPE, level);
  return ex_scale(0.25,
                  ex_replace(ex_replace(lifted, level, ex_number(4)), SLOPE, ex_scale(4, SLOPE)));
}

static void check_smooth_graph(compiled *c, const smooth *h) {
  pair at = draw_pair(c, 0.5, 2, false);
  long double value = 0, conjugate = 0;
  for (size_t i = 0; i < c->h.size; i++) {
    double b = h->is_bregman ? c->b[i] : 0;
    long double constant = h->is_bregman ? on_curve(c, &h->dual, h->dual.value, b) : 0;
    if (h->primal.value)
      value += on_curve(c, &h->primal, h->primal.value, at.x[i]) - b * at.x[i] + constant;
    if (h->dual.value)
      conjugate += on_curve(c, &h->dual, by_perspective(h->dual.value), b + at.s[i]) - constant;
  }
  if (h->primal.value)
    assert_near(at.value, (double)value, 1e-11 * (1 + at.value));
  if (h->dual.value)
    assert_near(conjugate_value(c, at.s), (double)conjugate, 1e-9 * (1 + fabs((double)conjugate)));
}

static void check_piecewise_graph(compiled *c, const plq *h) {
  pair at = draw_pair(c, 0.5, 2, false);
  long double value = 0, conjugate = 0;
  for (size_t i = 0; i < c->h.size; i++) {
    const piecewise *f = &h->entries[i % h->entry_count];
    value += evaluate(c, f->value, ENTRY, at.x[i]);
    conjugate += evaluate(c, by_perspective(as_printed(dual_of_piecewise(f)).term), SLOPE, at.s[i]);
    assert_near(at.x[i],
                (double)evaluate(c, ex_replace(f->prox, STEP, ex_number(0.5)), POINT, at.p[i]),
                1e-13);
  }
  assert_near(at.value, (double)value, 1e-12 * (1 + at.value));
  bool divides_by_zero = h->entries->conjugate != as_printed(dual_of_piecewise(h->entries)).term &&
                         !isfinite(conjugate);
  if (!divides_by_zero)
    assert_near(conjugate_value(c, at.s), (double)conjugate, 1e-12 * (1 + fabs((double)conjugate)));
}

void check_definitions(compiled *c) {
  const function *h = c->f;
  if (h->nonnegative)
    return;
  if (h->smooth && !h->corner)
    check_smooth_graph(c, h->smooth);
  if (!h->plq)
    return;
  check_supremum(c, h->plq);
  if (h->plq->entry_count > 0)
    check_piecewise_graph(c, h->plq);
  if (c->h.piece_count > 0)
    check_prox_of_pieces(c);
}
