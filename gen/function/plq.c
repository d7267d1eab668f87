#include "function/plq.h"

#include "expr/algebra.h"
#include "expr/tex.h"

#include <math.h>
#include <string.h>

/* Beyond these a QP is the shorter code. */
enum { MOST_PIECES = 16, MOST_DISTINCT_ENTRIES = 16 };

expr matrix_entry(expr_matrix m, size_t row, size_t col) {
  return m.at[row * m.cols + col];
}

static expr_matrix diagonal_matrix(size_t rows, size_t cols, double diagonal) {
  expr_matrix m = {rows, cols, pool_allocate(rows * cols, sizeof(expr))};
  for (size_t i = 0; i < rows; i++)
    for (size_t j = 0; j < cols; j++)
      m.at[i * cols + j] = ex_number(i == j ? diagonal : 0);
  return m;
}

static bool is_diagonal(expr_matrix m, double diagonal) {
  size_t bytes = m.rows * m.cols * sizeof(expr);
  return memcmp(m.at, diagonal_matrix(m.rows, m.cols, diagonal).at, bytes) == 0;
}

static bool check_shapes(plq *h, failure *why) {
  const char *claims[] = {"W has %zu columns", "L has %zu columns", "B has %zu rows",
                          "offset has %zu entries"};
  size_t orders[] = {h->W.cols, h->L.cols, h->B.rows, h->offset.rows}, first = 0;
  while (first < 3 && orders[first] == 0)
    first++;
  h->order = orders[first] ? orders[first] : 1;
  for (size_t k = first; k < 4; k++)
    if (orders[k] && orders[k] != h->order)
      return failed(why, "%s but %s; each must be the length of u",
                    pool_format(claims[first], orders[first]), pool_format(claims[k], orders[k]));
  if (h->W.rows != h->w.rows)
    return failed(why, "W has %zu rows but w has %zu entries", h->W.rows, h->w.rows);
  if (h->L.rows > h->order)
    return failed(why, "L has %zu rows, and may have no more than its %zu columns", h->L.rows,
                  h->order);
  return true;
}

static void fill_defaults(plq *h) {
  h->W = h->W.rows ? h->W : diagonal_matrix(0, h->order, 0);
  h->L = h->L.rows ? h->L : diagonal_matrix(0, h->order, 0);
  h->B = h->B.rows ? h->B : diagonal_matrix(h->order, h->order, 1);
  h->offset = h->offset.rows ? h->offset : diagonal_matrix(h->order, 1, 0);
  h->block = h->B.cols;
  h->has_identity_B = h->block == h->order && is_diagonal(h->B, 1);
  h->has_offset = !is_diagonal(h->offset, 0);
  h->has_curvature = !is_diagonal(h->L, 0);
  h->is_gauge = !h->has_offset && !h->has_curvature;
}

static bool check_origin(facts known, const plq *h, failure *why) {
  for (size_t k = 0; k < h->w.rows; k++)
    if (!require(known, h->w.at[k], false))
      return failed(why, "U = {u : W u <= w} must contain the origin, but w[%zu] = %s is negative",
                    k + 1, expr_in_ascii(h->w.at[k]));
  return true;
}

/* Gram-Schmidt on the columns, at the typical params. */
static bool has_independent_columns(facts known, expr_matrix m) {
  double *q = pool_allocate(m.rows * m.cols, sizeof *q);
  for (size_t j = 0; j < m.cols; j++) {
    double *column = q + j * m.rows, before = 0, after = 0;
    for (size_t i = 0; i < m.rows; i++) {
      column[i] = typical_value(known, matrix_entry(m, i, j));
      before = hypot(before, column[i]);
    }
    for (const double *other = q; other < column; other += m.rows) {
      double along = 0;
      for (size_t i = 0; i < m.rows; i++)
        along += other[i] * column[i];
      for (size_t i = 0; i < m.rows; i++)
        column[i] -= along * other[i];
    }
    for (size_t i = 0; i < m.rows; i++)
      after = hypot(after, column[i]);
    if (!(after > 1e-12 * before))
      return false;
    for (size_t i = 0; i < m.rows; i++)
      column[i] /= after;
  }
  return true;
}

/* The column of a row's only entry that is not zero; m.cols if it has none, and more if several. */
static size_t only_column(expr_matrix m, size_t row) {
  size_t found = m.cols;
  for (size_t j = 0; j < m.cols; j++)
    if (!ex_is(matrix_entry(m, row, j), 0))
      found = found == m.cols ? j : m.cols + 1;
  return found;
}

/* Whether no two entries of u meet, and each meets just one entry of r. */
static bool decouples(const plq *h) {
  bool apart = true;
  for (size_t i = 0; i < h->W.rows; i++)
    apart &= only_column(h->W, i) <= h->order;
  for (size_t i = 0; i < h->L.rows; i++)
    apart &= only_column(h->L, i) <= h->order;
  for (size_t k = 0; k < h->order; k++)
    apart &= only_column(h->B, k) < h->block;
  return apart;
}

static bool bound_piece(facts known, const plq *h, size_t k, piece *p) {
  for (size_t i = 0; i < h->W.rows; i++) {
    expr normal = matrix_entry(h->W, i, k);
    if (ex_is(normal, 0))
      continue;
    int sign = decide_sign(known, normal);
    if (sign == 0)
      return false;
    expr edge = ex_div(h->w.at[i], normal);
    if (sign > 0)
      p->hi = refine(known, ex_min(p->hi, edge));
    else
      p->lo = refine(known, ex_max(p->lo, edge));
  }
  return true;
}

/* The piece of entry k of u, turned so that its gain is not negative. Its form must be the same
 * for all params, so what would change the domain or divide by zero becomes a condition. */
static bool find_piece(facts known, const plq *h, size_t k, piece *p) {
  *p = (piece){ex_number(-INFINITY), ex_number(INFINITY),
               matrix_entry(h->B, k, only_column(h->B, k)), h->offset.at[k], ex_number(0)};
  for (size_t i = 0; i < h->L.rows; i++)
    p->curvature = ex_add(p->curvature, ex_raise(matrix_entry(h->L, i, k), 2));
  if (!bound_piece(known, h, k, p))
    return false;
  int open_ends = ex_is_infinite(p->lo) + ex_is_infinite(p->hi);
  bool kink = ex_is(p->curvature, 0);
  if (!kink && open_ends > 0 && decide_sign(known, p->curvature) == 0)
    return false;
  if (ex_is(p->offset, 0) && open_ends == (kink ? 0 : 2) && is_nonnegative(known, p->gain))
    return true;
  int sign = decide_sign(known, p->gain);
  if (sign < 0)
    *p = (piece){ex_neg(p->hi), ex_neg(p->lo), ex_neg(p->gain), ex_neg(p->offset), p->curvature};
  return sign != 0;
}

static bool find_pieces(facts known, const plq *h, size_t entry, piecewise *found) {
  found->pieces = pool_allocate(MOST_PIECES, sizeof(piece));
  for (size_t k = 0; k < h->order; k++)
    if (only_column(h->B, k) == entry &&
        (found->piece_count == MOST_PIECES ||
         !find_piece(known, h, k, &found->pieces[found->piece_count++])))
      return false;
  return found->piece_count > 0;
}

static bool same_pieces(const piecewise *a, const piecewise *b) {
  return a->piece_count == b->piece_count &&
         memcmp(a->pieces, b->pieces, a->piece_count * sizeof(piece)) == 0;
}

/* A kink with an unbounded u is a wall of the domain. */
static bool has_domain(facts known, const piecewise *h) {
  expr lo = ex_number(-INFINITY), hi = ex_number(INFINITY);
  for (const piece *p = h->pieces; p < h->pieces + h->piece_count; p++) {
    expr wall = ex_neg(ex_div(p->offset, p->gain));
    lo = ex_is(p->curvature, 0) && ex_is_infinite(p->lo) ? ex_max(lo, wall) : lo;
    hi = ex_is(p->curvature, 0) && ex_is_infinite(p->hi) ? ex_min(hi, wall) : hi;
  }
  return require(known, ex_sub(hi, lo), false);
}

static bool find_closed_forms(facts known, plq *h, failure *why) {
  piecewise *entries = pool_allocate(h->block, sizeof *entries);
  size_t count = 1;
  for (size_t j = 0; j < h->block; j++) {
    if (!find_pieces(known, h, j, &entries[j]))
      return true;
    if (!has_domain(known, &entries[j]))
      return failed(why, "the supremum is infinite for every r");
    count = same_pieces(entries, &entries[j]) ? count : h->block;
  }
  for (size_t j = 0; j < count; j++) {
    if (count > MOST_DISTINCT_ENTRIES || !find_zones(known, &entries[j]))
      return true;
    derive_from_zones(known, &entries[j]);
  }
  h->entries = entries;
  h->entry_count = count;
  h->is_gauge = true;
  for (size_t j = 0; j < count; j++)
    h->is_gauge &= ex_is(entries[j].conjugate, 0);
  return true;
}

bool analyse_plq(facts known, plq *h, failure *why) {
  if (!check_shapes(h, why) || !check_origin(known, h, why))
    return false;
  fill_defaults(h);
  if (decouples(h) && !find_closed_forms(known, h, why))
    return false;
  if (h->entry_count == 0 && !has_independent_columns(known, h->B))
    return failed(why, "the columns of B must be linearly independent");
  return true;
}
