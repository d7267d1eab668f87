/* Our values as Lua holds them, and Lua's as we read them. */
#include "spec/names.h"
#include "spec/script.h"

#include <math.h>
#include <string.h>

static const char value_type[] = "polargen value";

typedef struct handle {
  value_kind kind;
  const void *value;
} handle;

void open_values(lua_State *L, const luaL_Reg *metamethods) {
  luaL_newmetatable(L, value_type);
  luaL_setfuncs(L, metamethods, 0);
  lua_pop(L, 1);
}

void push_value(lua_State *L, value_kind kind, const void *value) {
  *(handle *)lua_newuserdatauv(L, sizeof(handle), 0) = (handle){kind, value};
  luaL_setmetatable(L, value_type);
}

const void *to_value(lua_State *L, int index, value_kind kind) {
  const handle *h = luaL_testudata(L, index, value_type);
  return h && h->kind == kind ? h->value : NULL;
}

const char *describe(lua_State *L, int index) {
  static const char *const kinds[] = {"an expression", "a vector",     "a function of a vector",
                                      "a map",         "a constraint", "a problem"};
  const handle *h = luaL_testudata(L, index, value_type);
  if (h || lua_isnoneornil(L, index))
    return h ? kinds[h->kind] : "nil";
  return pool_format("a %s%s", lua_isfunction(L, index) ? "Lua " : "", luaL_typename(L, index));
}

static expr entry_of_vector(lua_State *L, const char *name) {
  expr_list *data = &script_of(L)->traced_loss->data;
  expr entry = ex_param(name);
  if (list_find(*data, entry) < data->count)
    return entry;
  if (data->count == MOST_ROW_DATA)
    refuse(L, "a loss has more than the limit of %d vectors", MOST_ROW_DATA - 1);
  list_add(data, entry);
  introduce_param(script_of(L)->given, entry, NAN);
  return entry;
}

expr read_expr(lua_State *L, int index, const char *what) {
  if (lua_type(L, index) == LUA_TNUMBER)
    return ex_number(lua_tonumber(L, index));
  expr e = to_value(L, index, AN_EXPRESSION);
  const char *vector = to_value(L, index, A_VECTOR);
  if (vector && script_of(L)->traced_loss)
    e = entry_of_vector(L, vector);
  if (!e)
    refuse(L, "%s must be a number or an expression, not %s", what, describe(L, index));
  return script_of(L)->is_numeric ? ex_number(typical_value(facts_of(L), e)) : e;
}

expr read_constant(lua_State *L, int index, const char *what) {
  expr e = read_expr(L, index, what);
  if (e->has_variable)
    refuse(L, "%s must not depend on the argument of a traced function", what);
  if (isnan(e->number))
    refuse(L, "%s is not a number", what);
  return e;
}

expr read_finite(lua_State *L, int index, const char *what) {
  expr e = read_constant(L, index, what);
  if (ex_is_infinite(e))
    refuse(L, "%s must be finite", what);
  return e;
}

size_t list_length(lua_State *L, int index, const char *what, size_t most) {
  if (!lua_istable(L, index))
    refuse(L, "%s must be a table, not %s", what, describe(L, index));
  index = lua_absindex(L, index);
  size_t count = 0;
  for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1))
    count++;
  if (count > most)
    refuse(L, "%s has more than the limit of %zu entries", what, most);
  for (size_t k = 1; k <= count; k++, lua_pop(L, 1))
    if (lua_rawgeti(L, index, (lua_Integer)k) == LUA_TNIL)
      refuse(L, "%s must be a list, and has no entry %zu", what, k);
  return count;
}

expr_list read_list(lua_State *L, int index, const char *what, size_t most) {
  expr_list list = {0};
  for (size_t count = list_length(L, index, what, most); list.count < count; lua_pop(L, 1)) {
    lua_rawgeti(L, index, (lua_Integer)list.count + 1);
    list_add(&list, read_finite(L, -1, pool_format("%s[%zu]", what, list.count + 1)));
  }
  return list;
}

size_t read_size(lua_State *L, int index, const char *what) {
  double size = lua_type(L, index) == LUA_TNUMBER ? lua_tonumber(L, index) : NAN;
  if (!(size >= 1 && size <= INT32_MAX && size == floor(size)))
    refuse(L, "%s must be a whole number from 1 to 2^31 - 1, not %s", what,
           isnan(size) ? describe(L, index) : pool_format("%g", size));
  return (size_t)size;
}

expr read_side(lua_State *L, int index) {
  expr side = to_value(L, index, AN_EXPRESSION);
  if (side && side->has_param && !side->has_variable)
    return side;
  return ex_number((double)read_size(L, index, "a size"));
}

const char *read_string(lua_State *L, int index, const char *what) {
  if (lua_type(L, index) != LUA_TSTRING)
    refuse(L, "%s must be a string, not %s", what, describe(L, index));
  if (strlen(lua_tostring(L, index)) != lua_rawlen(L, index))
    refuse(L, "%s must not hold a zero byte", what);
  return pool_format("%s", lua_tostring(L, index));
}

composite *read_function(lua_State *L, int index, const char *what) {
  const composite *h = to_value(L, index, A_FUNCTION);
  if (!h && lua_isfunction(L, index))
    refuse(L, "%s is a Lua function; call it, as in norm1(), or give it to separable", what);
  if (!h)
    refuse(L, "%s must be a function such as norm1(), not %s", what, describe(L, index));
  return copy_composite(h);
}

int push_function(lua_State *L, const composite *f) {
  push_value(L, A_FUNCTION, f);
  return 1;
}

static void check_key(lua_State *L, const char *const *keys) {
  if (lua_type(L, -2) != LUA_TSTRING)
    refuse(L, "every entry needs a key, as in %s = ...", keys[0]);
  guess g = {.word = read_string(L, -2, "a key")};
  const char *known = "";
  for (; *keys; keys++) {
    if (strcmp(*keys, g.word) == 0)
      return;
    consider(&g, *keys);
    known = pool_format("%s%s%s", known, *known ? ", " : "; the keys are ", *keys);
  }
  script_of(L)->key = g.word;
  refuse(L, "unknown key '%s'%s", printable(g.word, 40), g.best ? suggestion(&g) : known);
}

static void check_table(lua_State *L, const char *const *keys, bool has_first) {
  if (!lua_istable(L, 1))
    refuse(L, "it takes a table, not %s", describe(L, 1));
  for (lua_pushnil(L); lua_next(L, 1); lua_pop(L, 1))
    if (!(has_first && lua_isinteger(L, -2) && lua_tointeger(L, -2) == 1))
      check_key(L, keys);
}

void check_keys(lua_State *L, const char *const *keys) {
  check_table(L, keys, false);
}

void check_keys_after_first(lua_State *L, const char *const *keys) {
  check_table(L, keys, true);
}

bool push_entry(lua_State *L, const char *key) {
  script *s = script_of(L);
  s->key = s->running->run ? key : NULL;
  lua_pushstring(L, key);
  return lua_rawget(L, 1) != LUA_TNIL;
}
