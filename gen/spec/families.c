/* The words that make functions. */
#include "expr/tex.h"
#include "spec/script.h"

#include <math.h>
#include <string.h>

enum { LONGEST_TABLE = 100 * 1000, LONGEST_U = 200, MOST_FACES = 1000 };

static int push_atom(lua_State *L, function h) {
  h.scale = ex_number(1);
  return push_function(L, new_atom(h, (affine_map){.source = is_of_fit(&h) ? FROM_FIT : FROM_X}));
}

static void check_table(lua_State *L, const gauge *g) {
  if (g->table.count == 0)
    refuse(L, "the table is empty");
  for (size_t k = 0; k < g->table.count; k++) {
    expr entry = g->table.at[k];
    if (g->kind->data == LABELS && !(ex_is_integer(entry) && fabs(entry->number) <= INT32_MAX))
      refuse(L, "labels[%zu] must be a whole number below 2^31", k + 1);
    if (g->kind->data != LABELS && !require(facts_of(L), entry, false))
      refuse(L, "weights[%zu] must not be negative", k + 1);
    if (g->kind->data == RANKED_WEIGHTS && k > 0 &&
        !require(facts_of(L), ex_sub(g->table.at[k - 1], entry), false))
      refuse(L, "the weights must not increase, but weights[%zu] does", k + 1);
  }
}

static const char *read_group_weights(lua_State *L, const gauge *g) {
  const char *weights = to_value(L, 2, A_VECTOR);
  if (!weights)
    refuse(L, "the weights must be a vector(...), with that of its group for each entry, not %s",
           describe(L, 2));
  if (g->vector && strcmp(g->vector, weights) == 0)
    refuse(L, "'%s' cannot be both the labels and the weights", weights);
  return weights;
}

static int make_gauge(lua_State *L) {
  gauge *g = pool_allocate(1, sizeof *g);
  g->kind = script_of(L)->called->data;
  if (g->kind == gauge_kind_named("nuclear") && lua_gettop(L) == 0)
    g->kind = &nuclear_of_responses;
  if (g->kind->size_count > 0 && lua_gettop(L) == 0)
    return push_atom(L, (function){.gauge = gauge_of_free_shape(g->kind)});
  bool has_group_weights = g->kind->data == LABELS && lua_gettop(L) > 1;
  for (size_t k = 0; k < g->kind->size_count; k++)
    g->shape[k] = read_side(L, (int)k + 1);
  if (gauge_length(g) > INT32_MAX)
    refuse(L, "the matrix must have fewer than 2^31 entries");
  if (g->kind->data != NO_DATA && lua_gettop(L) > 0) {
    const char *what = g->kind->data == LABELS ? "labels" : "weights";
    g->vector = to_value(L, 1, A_VECTOR);
    if (!g->vector && !lua_istable(L, 1))
      refuse(L, "the %s must be a table or a vector(...), not %s", what, describe(L, 1));
    if (!g->vector) {
      g->table = read_list(L, 1, what, LONGEST_TABLE);
      check_table(L, g);
    }
  }
  if (has_group_weights)
    g->group_weights = read_group_weights(L, g);
  return push_atom(L, (function){.gauge = g});
}

word gauge_word(const gauge_kind *kind) {
  return (word){kind->name, kind->arguments, kind->summary, make_gauge, kind};
}

static expr_matrix read_column(lua_State *L, const char *key) {
  expr_list list = push_entry(L, key) ? read_list(L, -1, key, MOST_FACES) : (expr_list){0};
  return (expr_matrix){list.count, 1, list.at};
}

static expr_matrix read_matrix(lua_State *L, const char *key, size_t most_rows) {
  expr_matrix m = {push_entry(L, key) ? list_length(L, -1, key, most_rows) : 0, 0, NULL};
  expr_list entries = {0};
  for (size_t i = 1; i <= m.rows; i++, lua_pop(L, 1)) {
    if (lua_rawgeti(L, -1, (lua_Integer)i) != LUA_TTABLE)
      refuse(L, "%s must be a list of rows, as in {{1}, {-1}}", key);
    expr_list row = read_list(L, -1, pool_format("%s[%zu]", key, i), LONGEST_U);
    if (row.count == 0)
      refuse(L, "%s[%zu] is empty", key, i);
    if (i > 1 && row.count != m.cols)
      refuse(L, "%s[%zu] has %zu entries but %s[1] has %zu", key, i, row.count, key, m.cols);
    m.cols = row.count;
    for (size_t j = 0; j < row.count; j++)
      list_add(&entries, row.at[j]);
  }
  m.at = entries.at;
  return m;
}

static int make_plq(lua_State *L) {
  check_keys(L, (const char *const[]){"W", "w", "L", "B", "offset", NULL});
  plq *h = pool_allocate(1, sizeof *h);
  h->W = read_matrix(L, "W", MOST_FACES);
  h->w = read_column(L, "w");
  h->L = read_matrix(L, "L", LONGEST_U);
  h->B = read_matrix(L, "B", LONGEST_U);
  h->offset = read_column(L, "offset");
  script_of(L)->key = NULL;
  if (h->offset.rows > LONGEST_U)
    refuse(L, "offset has more than the limit of %d entries", LONGEST_U);
  failure why;
  bool accepted = analyse_plq(facts_of(L), h, &why);
  check_limits(L);
  if (!accepted)
    refuse(L, "%s", why.message);
  return push_atom(L, (function){.plq = h});
}

static range read_domain(lua_State *L) {
  if (!push_entry(L, "domain"))
    return (range){ex_number(-INFINITY), ex_number(INFINITY)};
  if (list_length(L, -1, "domain", SIZE_MAX) != 2)
    refuse(L, "domain must be {lo, hi}");
  lua_rawgeti(L, -1, 1);
  lua_rawgeti(L, -2, 2);
  range domain = {read_constant(L, -2, "domain[1]"), NULL};
  domain.hi = read_constant(L, -1, "domain[2]");
  if (!require(facts_of(L), ex_sub(domain.hi, domain.lo), true))
    refuse(L, "domain must be {lo, hi} with lo < hi");
  return domain;
}

/* For a value that is not smooth. A failure of its smooth part replaces the first one. */
static function analyse_cornered(facts known, expr value, range domain, failure *why) {
  bool is_whole_line = ex_is_infinite(domain.lo) && ex_is_infinite(domain.hi);
  const corner *c = is_whole_line ? find_corner(known, value) : NULL;
  return (function){.smooth = c ? analyse_smooth(known, false, c->rest, domain, why) : NULL,
                    .corner = c};
}

static int make_smooth(lua_State *L, const char *key, bool is_bregman) {
  check_keys(L, (const char *const[]){key, "domain", NULL});
  range domain = read_domain(L);
  if (!push_entry(L, key))
    refuse(L, "it needs %s = function(%s) ... end", key, is_bregman ? "t" : "r");
  expr variable = is_bregman ? SLOPE : ENTRY, value = trace(L, variable);
  failure why;
  function h = {.smooth = analyse_smooth(facts_of(L), is_bregman, value, domain, &why)};
  if (!h.smooth && !is_bregman)
    h = analyse_cornered(facts_of(L), value, domain, &why);
  check_limits(L);
  if (!h.smooth)
    refuse(L, "%s", why.message);
  curve whole = *given_curve(h.smooth);
  whole.value = value;
  check_trace(L, &whole);
  return push_atom(L, h);
}

static int make_bregman(lua_State *L) {
  return make_smooth(L, "phi", true);
}

static int make_separable(lua_State *L) {
  return make_smooth(L, "value", false);
}

/* Lua answers `b == 0` without asking too, so each case is held against calls with its own b, and
 * with the usual labels. */
static void check_cases_of_loss(lua_State *L, const loss *l) {
  script *s = script_of(L);
  premises *given = s->given;
  for (const loss_case *c = l->cases; c < l->cases + l->case_count; c++) {
    s->given = c->given;
    check_trace(L, &c->h->primal);
    for (int label = -1; label <= 1; label++) {
      s->given = row_with_b(l, c, label);
      if (s->given)
        check_trace(L, &c->h->primal);
    }
  }
  s->given = given;
}

static int make_loss(lua_State *L) {
  script *s = script_of(L);
  if (s->traced_loss)
    refuse(L, "it cannot be called inside the function of another loss");
  check_keys(L, (const char *const[]){"value", "domain", NULL});
  loss *l = pool_allocate(1, sizeof *l);
  l->domain = read_domain(L);
  if (!push_entry(L, "value"))
    refuse(L, "it needs value = function(v, b) ... end");
  list_add(&l->data, OBSERVATION);
  introduce_param(s->given, OBSERVATION, NAN);
  s->traced_loss = l;
  l->value = trace(L, ENTRY);
  failure why;
  bool accepted = analyse_loss(s->given, l, &why);
  check_limits(L);
  if (!accepted)
    refuse(L, "%s", why.message);
  check_cases_of_loss(L, l);
  s->traced_loss = NULL;
  return push_atom(L, (function){.smooth = l->cases->h, .loss = l});
}

const word family_words[] = {
    {"plq", "{ W, w, L, B, offset }", "sup over W u <= w of <u, B r + offset> - |L u|^2/2",
     make_plq, NULL},
    {"bregman", "{ phi, domain }", "a misfit of the fit v: phi*(v) + phi(b) - b v", make_bregman,
     NULL},
    {"separable", "{ value, domain }",
     "a nonnegative convex function of each entry, smooth except at 0", make_separable, NULL},
    {"loss", "{ value, domain }", "any smooth misfit of the fit v and the observation b", make_loss,
     NULL},
    {0},
};
