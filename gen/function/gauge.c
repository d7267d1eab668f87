#include "function/gauge.h"

#include "base/memory.h"
#include "base/pool.h"
#include "function/maps.h"
#include "polargen/functions/block_norm.h"
#include "polargen/functions/group_norm.h"
#include "polargen/functions/joint_norm.h"
#include "polargen/functions/norm1.h"
#include "polargen/functions/norm2.h"
#include "polargen/functions/norminf.h"
#include "polargen/functions/nuclear.h"
#include "polargen/functions/psd_trace.h"
#include "polargen/functions/sorted_norm1.h"
#include "polargen/functions/thin_nuclear.h"

#include <string.h>

const gauge_kind gauge_kinds[] = {
    {.name = "norm1",
     .construct.vector = pg_norm1,
     .arguments = "[weights]",
     .summary = "the sum of magnitudes, each times its weight",
     .data = OPTIONAL_WEIGHTS,
     .ignores_signs = true,
     .plain = {.value = {"\\lVert #x \\rVert_1", BINDS_AS_ONE},
               .polar = {"\\lVert #x \\rVert_\\infty", BINDS_AS_ONE},
               .polar_bound = "\\lvert #X_#i \\rvert \\le #t",
               .cone = "linear",
               .cvxpy = "cp.abs(#x) <= #t",
               .alignment = "$x_#i$ is zero unless $\\lvert #X_#i \\rvert$ is the largest, and has "
                            "the sign of $#X_#i$"},
     .weighted =
         {.value = {"\\sum_#i #w_#i \\lvert #X_#i \\rvert", BINDS_AS_SERIES},
          .polar = {"\\max_#i \\frac{\\lvert #X_#i \\rvert}{#w_#i}", BINDS_AS_SERIES},
          .polar_bound = "\\lvert #X_#i \\rvert \\le #[t]\\,#w_#i",
          .cone = "linear",
          .cvxpy = "cp.abs(#x) <= #[t] * #w",
          .alignment =
              "$x_#i$ is zero unless $\\lvert #X_#i \\rvert / #w_#i$ is the largest or $#w_#i = "
              "0$, and has the sign of $#X_#i$; a zero weight forces $#X_#i = 0$"}},
    {.name = "norm2",
     .construct.vector = pg_norm2,
     .arguments = "",
     .summary = "the Euclidean length",
     .is_euclidean = true,
     .ignores_signs = true,
     .plain = {.value = {"\\lVert #x \\rVert_2", BINDS_AS_ONE},
               .polar = {"\\lVert #x \\rVert_2", BINDS_AS_ONE},
               .polar_bound = "\\lVert #x \\rVert_2 \\le #t",
               .cone = "second-order",
               .cvxpy = "cp.norm2(#x) <= #t",
               .alignment = "$x$ is a positive multiple of $#x$"}},
    {.name = "norminf",
     .construct.vector = pg_norminf,
     .arguments = "",
     .summary = "the largest magnitude",
     .ignores_signs = true,
     .plain = {.value = {"\\lVert #x \\rVert_\\infty", BINDS_AS_ONE},
               .polar = {"\\lVert #x \\rVert_1", BINDS_AS_ONE},
               .polar_bound = "\\sum_#i \\lvert #X_#i \\rvert \\le #t",
               .cone = "linear",
               .cvxpy = "cp.norm1(#x) <= #t",
               .alignment =
                   "wherever $#X_#i$ is not zero, $x_#i$ has its sign and the largest magnitude"}},
    {.name = "group_norm",
     .construct.vector = pg_group_norm,
     .arguments = "labels, [weights]",
     .summary = "the sum of the 2-norms of the groups of entries that share a label",
     .data = LABELS,
     .ignores_signs = true,
     .plain = {.value = {"\\sum_#i \\lVert #X_#i \\rVert_2", BINDS_AS_SERIES},
               .polar = {"\\max_#i \\lVert #X_#i \\rVert_2", BINDS_AS_SERIES},
               .polar_bound = "\\lVert #X_#i \\rVert_2 \\le #t",
               .cone = "second-order",
               .cvxpy = "*[cp.norm2(#X[#w == label]) <= #t for label in np.unique(#w)]",
               .alignment = "a group $x_#i$ is zero unless $\\lVert #X_#i \\rVert_2$ is the "
                            "largest, and is a nonnegative multiple of $#X_#i$",
               .gloss =
                   "$#i$ runs over the groups of entries that share a label in the vector $#w$."},
     .weighted = {.value = {"\\sum_#i #v_#i \\lVert #X_#i \\rVert_2", BINDS_AS_SERIES},
                  .polar = {"\\max_#i \\frac{\\lVert #X_#i \\rVert_2}{#v_#i}", BINDS_AS_SERIES},
                  .polar_bound = "\\lVert #X_#i \\rVert_2 \\le #[t]\\,#v_#i",
                  .cone = "second-order",
                  .cvxpy = "*[cp.norm2(#X[#w == label]) <= #[t] * #v[#w == label][0] for label in "
                           "np.unique(#w)]",
                  .alignment =
                      "a group $x_#i$ is zero unless $\\lVert #X_#i \\rVert_2 / #v_#i$ is the "
                      "largest or $#v_#i = 0$, and is aligned with $#X_#i$; a zero weight forces "
                      "$#X_#i = 0$",
                  .gloss =
                      "$#i$ runs over the groups of entries that share a label in the vector $#w$, "
                      "and $#v_#i$ is the weight that they share."}},
    {.name = "joint_norm",
     .construct.vector = pg_joint_norm,
     .arguments = "",
     .summary = "the sum of the 2-norms of the rows, for several responses",
     .ignores_signs = true,
     .is_euclidean = true,
     .of_responses = true,
     .plain = {.value = {"\\sum_#i \\lVert #X_#i \\rVert_2", BINDS_AS_SERIES},
               .polar = {"\\max_#i \\lVert #X_#i \\rVert_2", BINDS_AS_SERIES},
               .polar_bound = "\\lVert #X_#i \\rVert_2 \\le #t",
               .cone = "second-order",
               .cvxpy = "cp.norm(cp.reshape(#x, (-1, #r), order=\"C\"), 2, axis=1) <= #t",
               .alignment = "a row $x_#i$ is zero unless $\\lVert #X_#i \\rVert_2$ is the "
                            "largest, and is a nonnegative multiple of $#X_#i$",
               .gloss = "$#i$ runs over the rows."}},
    {.name = "sorted_norm1",
     .construct.vector = pg_sorted_norm1,
     .arguments = "weights",
     .summary = "the sum of weight k times the k-th largest magnitude",
     .data = RANKED_WEIGHTS,
     .ignores_signs = true,
     .plain =
         {.value = {"\\sum_#k #w_#k \\lvert #x \\rvert_{(#k)}", BINDS_AS_SERIES},
          .polar = {"\\max_#k \\frac{\\sum_{#l \\le #k} \\lvert #x \\rvert_{(#l)}}{\\sum_{#l \\le "
                    "#k} #w_#l}",
                    BINDS_AS_SERIES},
          .polar_bound =
              "\\sum_{#l \\le #k} \\lvert #x \\rvert_{(#l)} \\le #[t] \\sum_{#l \\le #k} #w_#l",
          .cone = "linear",
          .cvxpy = "*[cp.sum_largest(cp.abs(#x), rank + 1) <= #[t] * np.sum(#w[: rank + 1]) for "
                   "rank in np.arange(#w.size)]",
          .alignment = "$x$ has the signs and the order of magnitudes of $#x$, and steps down only "
                       "at ranks $#k$ that attain the polar",
          .gloss = "The subscript $(#k)$ marks the $#k$-th largest."}},
    {.name = "nuclear",
     .construct.matrix = pg_nuclear,
     .arguments = "[rows, cols]",
     .summary = "the sum of the singular values; without sizes, of a matrix that the data give",
     .size_count = 2,
     .needs_lapack = true,
     .plain = {.value = {"\\sum_#k \\mathrm{sv}_#k(\\mathrm{mat}#(x))", BINDS_AS_SERIES},
               .polar = {"\\mathrm{sv}_1(\\mathrm{mat}#(x))", BINDS_AS_POWER},
               .polar_bound = "\\begin{bmatrix} #[t] I & \\mathrm{mat}#(x) \\\\ "
                              "\\mathrm{mat}#(x)^\\top & #[t] I \\end{bmatrix} \\succeq 0",
               .cone = "semidefinite",
               .cvxpy = "cp.sigma_max(cp.reshape(#x, (int(#r), int(#c)), order=\"F\")) <= #t",
               .alignment = "$\\mathrm{mat}(x)$ is a nonnegative combination of the products of "
                            "leading left and right singular vectors of $\\mathrm{mat}#(x)$",
               .gloss = "$\\mathrm{mat}$ fills a $#r$ by $#c$ matrix by columns, and "
                        "$\\mathrm{sv}_#k$ is the $#k$-th largest singular value."}},
    {.name = "psd_trace",
     .construct.square = pg_psd_trace,
     .arguments = "[order]",
     .summary = "the trace of a symmetric semidefinite matrix, stored whole",
     .size_count = 1,
     .needs_lapack = true,
     .plain = {.value = {"\\mathrm{tr}(\\mathrm{mat}#(x)) + \\iota(\\mathrm{mat}#(x) \\succeq 0)",
                         BINDS_AS_SUM},
               .polar = {"\\max(\\mathrm{eig}_1(\\mathrm{sym}#(x)), 0)", BINDS_AS_ONE},
               .polar_bound = "#[t] I - \\mathrm{sym}#(x) \\succeq 0",
               .cone = "semidefinite",
               .cvxpy = "#[t] * np.eye(int(#r)) >> cp.reshape(#x, (int(#r), -1), order=\"F\")",
               .alignment = "$\\mathrm{mat}(x)$ is a nonnegative combination of the projections "
                            "onto leading eigenvectors of $\\mathrm{sym}#(x)$",
               .gloss =
                   "$\\mathrm{mat}$ fills a $#r$ by $#r$ matrix by columns, $\\mathrm{sym}$ is the "
                   "symmetric part of that, and $\\mathrm{eig}_1$ the largest eigenvalue. $\\iota$ "
                   "is 0 for a symmetric semidefinite matrix, and infinite for any other."}},
};

const size_t gauge_kind_count = COUNT_OF(gauge_kinds);

const gauge_kind pixel_norm = {
    .name = "block_norm",
    .construct.blocks = pg_block_norm,
    .block = GRADIENT_ENTRIES_PER_PIXEL,
    .is_euclidean = true,
    .ignores_signs = true,
    .plain = {.value = {"\\sum_#i \\lVert #X_#i \\rVert_2", BINDS_AS_SERIES},
              .polar = {"\\max_#i \\lVert #X_#i \\rVert_2", BINDS_AS_SERIES},
              .polar_bound = "\\lVert #X_#i \\rVert_2 \\le #t",
              .cone = "second-order",
              .cvxpy = "cp.norm(cp.reshape(#x, (#r, -1), order=\"F\"), 2, axis=0) <= #t",
              .gloss = "$#i$ runs over the pixels, and takes in all the differences at one."}};

const gauge_kind complex_nuclear = {
    .name = "nuclear",
    .module = "thin_nuclear",
    .constructor = "complex_nuclear",
    .construct.matrix = pg_complex_nuclear,
    .size_count = 2,
    .needs_lapack = true,
    .plain = {.value = {"\\sum_#k \\mathrm{sv}_#k(\\mathrm{mat}#(x))", BINDS_AS_SERIES},
              .polar = {"\\mathrm{sv}_1(\\mathrm{mat}#(x))", BINDS_AS_POWER},
              .polar_bound = "\\mathrm{sv}_1(\\mathrm{mat}#(x)) \\le #t",
              .cone = "semidefinite",
              .cvxpy = "cp.sigma_max(cp.reshape(#x, (int(#r), int(#c)), order=\"F\")) <= #t",
              .alignment = "$\\mathrm{mat}(x)$ is a nonnegative combination of the products of "
                           "leading left and right singular vectors of $\\mathrm{mat}#(x)$",
              .gloss = "$\\mathrm{mat}$ fills a $#r$ by $#c$ matrix by columns, and "
                       "$\\mathrm{sv}_#k$ is the $#k$-th largest singular value."}};

#define NUCLEAR_OF_RESPONSES(function)                                                             \
  {                                                                                                \
    .name = "nuclear", .module = "thin_nuclear", .constructor = #function,                         \
    .construct.vector = pg_##function, .needs_lapack = true, .of_responses = true, .plain = {      \
      .value = {"\\sum_#k \\mathrm{sv}_#k#(x)", BINDS_AS_SERIES},                                  \
      .polar = {"\\mathrm{sv}_1#(x)", BINDS_AS_POWER},                                             \
      .polar_bound = "\\mathrm{sv}_1#(x) \\le #t",                                                 \
      .cone = "semidefinite",                                                                      \
      .cvxpy = "cp.sigma_max(cp.reshape(#x, (-1, #r), order=\"C\")) <= #t",                        \
      .alignment = "$x$ is a nonnegative combination of the products of leading left "             \
                   "and right singular vectors of $#x$",                                           \
      .gloss = "$\\mathrm{sv}_#k$ is the $#k$-th largest singular value."                          \
    }                                                                                              \
  }

const gauge_kind nuclear_of_responses = NUCLEAR_OF_RESPONSES(nuclear_of_responses);
const gauge_kind complex_nuclear_of_responses = NUCLEAR_OF_RESPONSES(complex_nuclear_of_responses);

const gauge_kind *gauge_kind_named(const char *name) {
  const gauge_kind *kind = gauge_kinds;
  while (strcmp(kind->name, name) != 0)
    kind++;
  return kind;
}

const gauge *gauge_of_free_shape(const gauge_kind *kind) {
  gauge *g = pool_allocate(1, sizeof *g);
  *g = (gauge){kind, .shape = {ex_param("rows"), ex_param("cols")}, .has_free_shape = true};
  return g;
}

bool gauge_has_data(const gauge *g) {
  return g->vector || g->table.count > 0;
}

const gauge_formulas *formulas_of(const gauge *g) {
  bool weighted = g->group_weights || (g->kind->data == OPTIONAL_WEIGHTS && gauge_has_data(g));
  return weighted ? &g->kind->weighted : &g->kind->plain;
}

bool has_param_shape(const gauge *g) {
  size_t count = g->kind->size_count;
  return count > 0 && !g->has_free_shape &&
         (g->shape[0]->has_param || g->shape[count - 1]->has_param);
}

size_t gauge_length(const gauge *g) {
  if (g->kind->size_count == 0 || has_param_shape(g) || g->has_free_shape)
    return g->table.count;
  return (size_t)g->shape[0]->number * (size_t)g->shape[g->kind->size_count - 1]->number;
}
