#include "function/gauge.h"

#include "base/memory.h"
#include "polargen/functions/group_norm.h"
#include "polargen/functions/norm1.h"
#include "polargen/functions/norm2.h"
#include "polargen/functions/norminf.h"
#include "polargen/functions/nuclear.h"
#include "polargen/functions/psd_trace.h"
#include "polargen/functions/sorted_norm1.h"

const gauge_kind gauge_kinds[] = {
    {.name = "norm1",
     .construct.vector = pg_norm1,
     .arguments = "[weights]",
     .summary = "the sum of magnitudes, each times its weight",
     .data = OPTIONAL_WEIGHTS,
     .ignores_signs = true,
     .plain = {"\\lVert # \\rVert_1", "\\lVert # \\rVert_\\infty", "-? \\le #_i \\le ?", "linear",
               "$x_i$ is zero unless $\\lvert z_i \\rvert$ is the largest, and has the sign of "
               "$z_i$"},
     .weighted = {"\\sum_i @_i \\lvert #_i \\rvert", "\\max_i \\frac{\\lvert #_i \\rvert}{@_i}",
                  "-? @_i \\le #_i \\le ? @_i", "linear",
                  "$x_i$ is zero unless $\\lvert z_i \\rvert / @_i$ is the largest or $@_i = 0$, "
                  "and has the sign of $z_i$; a zero weight forces $z_i = 0$"}},
    {.name = "norm2",
     .construct.vector = pg_norm2,
     .arguments = "",
     .summary = "the Euclidean length",
     .ignores_signs = true,
     .plain = {"\\lVert # \\rVert_2", "\\lVert # \\rVert_2", "\\lVert # \\rVert_2 \\le ?",
               "second-order", "$x$ is a positive multiple of $z$"}},
    {.name = "norminf",
     .construct.vector = pg_norminf,
     .arguments = "",
     .summary = "the largest magnitude",
     .ignores_signs = true,
     .plain = {"\\lVert # \\rVert_\\infty", "\\lVert # \\rVert_1",
               "\\sum_i \\lvert #_i \\rvert \\le ?", "linear",
               "wherever $z_i$ is not zero, $x_i$ has its sign and the largest magnitude"}},
    {.name = "group_norm",
     .construct.vector = pg_group_norm,
     .arguments = "labels",
     .summary = "the sum of the 2-norms of the groups of entries that share a label",
     .data = LABELS,
     .ignores_signs = true,
     .plain = {"\\sum_J \\lVert #_J \\rVert_2", "\\max_J \\lVert #_J \\rVert_2",
               "\\lVert #_J \\rVert_2 \\le ? \\quad \\text{for each group } J", "second-order",
               "a group $x_J$ is zero unless $\\lVert z_J \\rVert_2$ is the largest, and is a "
               "nonnegative multiple of $z_J$"}},
    {.name = "sorted_norm1",
     .construct.vector = pg_sorted_norm1,
     .arguments = "weights",
     .summary = "the sum of weight k times the k-th largest magnitude",
     .data = RANKED_WEIGHTS,
     .ignores_signs = true,
     .plain = {"\\sum_k @_k \\lvert # \\rvert_{(k)}",
               "\\max_k \\frac{\\sum_{j \\le k} \\lvert # \\rvert_{(j)}}{\\sum_{j \\le k} @_j}",
               "\\sum_{j \\le k} \\lvert # \\rvert_{(j)} \\le ? \\sum_{j \\le k} @_j "
               "\\quad \\text{for each } k",
               "linear",
               "$x$ has the signs and the order of magnitudes of $z$, and steps down only at "
               "ranks $k$ that attain the polar"}},
    {.name = "nuclear",
     .construct.matrix = pg_nuclear,
     .arguments = "rows, cols",
     .summary = "the sum of the singular values of a matrix stored by columns",
     .size_count = 2,
     .needs_lapack = true,
     .plain = {"\\sum_k \\mathrm{sv}_k(\\mathrm{mat}\\, #)", "\\mathrm{sv}_1(\\mathrm{mat}\\, #)",
               "\\begin{bmatrix} ? I & \\mathrm{mat}\\, # \\\\ (\\mathrm{mat}\\, #)^\\top & ? I "
               "\\end{bmatrix} \\succeq 0",
               "semidefinite",
               "$\\mathrm{mat}\\, x = U S V^\\top$ with $S \\succeq 0$, where $U$ and $V$ hold the "
               "leading singular vectors of $\\mathrm{mat}\\, z$"}},
    {.name = "psd_trace",
     .construct.square = pg_psd_trace,
     .arguments = "order",
     .summary = "the trace of a symmetric semidefinite matrix, stored whole",
     .size_count = 1,
     .needs_lapack = true,
     .plain = {"\\mathrm{tr}(\\mathrm{mat}\\, #) + \\iota(\\mathrm{mat}\\, # \\succeq 0)",
               "\\max(0, \\mathrm{eig}_1(\\mathrm{sym}\\, #))",
               "? I - \\mathrm{sym}\\, # \\succeq 0", "semidefinite",
               "$\\mathrm{mat}\\, x = U S U^\\top$ with $S \\succeq 0$, where $U$ holds the "
               "leading eigenvectors of $\\mathrm{sym}\\, z$"}},
};

const size_t gauge_kind_count = COUNT_OF(gauge_kinds);

bool gauge_has_data(const gauge *g) {
  return g->vector || g->table.count > 0;
}

const gauge_formulas *formulas_of(const gauge *g) {
  bool weighted = g->kind->data == OPTIONAL_WEIGHTS && gauge_has_data(g);
  return weighted ? &g->kind->weighted : &g->kind->plain;
}

size_t gauge_length(const gauge *g) {
  return g->kind->size_count ? g->shape[0] * g->shape[g->kind->size_count - 1] : g->table.count;
}
