/* A Lua function becomes an expression by being called with a symbol. Lua answers `t == 0` for a
 * symbol without asking us, so the expression is then held against calls with numbers. */
#include "expr/stable.h"
#include "spec/script.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_NUMERALS = 200 };

static expr call_with_top(lua_State *L) {
  script *s = script_of(L);
  const char *key = s->key;
  s->key = NULL;
  lua_pushvalue(L, -2);
  lua_insert(L, -2);
  if (s->traced_loss && s->is_numeric)
    lua_pushnumber(L, typical_value(facts_of(L), OBSERVATION));
  else if (s->traced_loss)
    push_value(L, AN_EXPRESSION, OBSERVATION);
  lua_call(L, s->traced_loss ? 2 : 1, 1);
  s->key = key;
  expr result = read_expr(L, -1, "what the function returns");
  lua_pop(L, 1);
  return result;
}

expr trace(lua_State *L, expr variable) {
  if (!lua_isfunction(L, -1))
    refuse(L, "it needs a Lua function of %s, not %s",
           script_of(L)->traced_loss ? "v and b" : "one number", describe(L, -1));
  push_value(L, AN_EXPRESSION, variable);
  expr value = call_with_top(L);
  if (!ex_contains(value, variable))
    refuse(L, "the function does not depend on its argument");
  if (ex_replace(value, variable, ex_param("its argument"))->has_variable)
    refuse(L, "the function uses the argument of another traced function");
  return value;
}

typedef struct traced {
  const curve *curve;
  expr size;
  double lo, hi;
} traced;

/* At an end of the domain the formula stands for its limit, and Lua may give NaN. */
static void check_point(lua_State *L, const traced *t, double point) {
  const curve *c = t->curve;
  bool is_end = point == t->lo || point == t->hi;
  if (!(point >= t->lo && point <= t->hi))
    return;
  expr formula = !is_end ? c->value : point == t->lo ? c->limits.lo : c->limits.hi;
  double expected = value_at(facts_of(L), formula, c->variable, point);
  double size = is_end ? fabs(expected) : value_at(facts_of(L), t->size, c->variable, point);
  lua_pushnumber(L, point);
  double given = call_with_top(L)->number;
  bool may_overflow = !isfinite(expected) || (!isfinite(given) && fabs(point) > 8);
  bool may_cancel = fabs(given - expected) <= 1e-7 * size + 1e-12 * (1 + point * point);
  if (isinf(given) || may_overflow || may_cancel || (isnan(given) && (is_end || point == 0)))
    return;
  refuse(L,
         "called with the number %g the function gives %g, but its formula gives %g; it must not "
         "branch on its argument, with == or otherwise",
         point, given, expected);
}

/* A comparison is most likely with a number that is written in the spec. */
static void check_numerals(lua_State *L, const traced *t) {
  const script *s = script_of(L);
  int count = 0;
  for (size_t k = 0; k < s->file_count; k++)
    for (const char *at = s->sources[k]; *at && count < MOST_NUMERALS; at++) {
      if (!isdigit((unsigned char)at[*at == '.']))
        continue;
      char *end = NULL;
      double numeral = strtod(at, &end);
      check_point(L, t, numeral);
      check_point(L, t, -numeral);
      at = end - 1;
      count++;
    }
}

void check_trace(lua_State *L, const curve *c) {
  facts known = facts_of(L);
  traced t = {c, magnitude(c->value), typical_value(known, c->domain.lo),
              typical_value(known, c->domain.hi)};
  script_of(L)->is_numeric = true;
  for (int quarters = 0; quarters <= 32; quarters++) {
    check_point(L, &t, 0.25 * quarters);
    check_point(L, &t, -0.25 * quarters);
  }
  check_point(L, &t, typical_value(c->inside, c->variable));
  check_numerals(L, &t);
  script_of(L)->is_numeric = false;
}
