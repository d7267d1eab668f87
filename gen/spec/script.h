/* A spec while it runs. Lua is known to this folder alone. Errors are Lua's long jumps, caught in
 * `run_script`; what is allocated on the way lives in the pool. */
#ifndef GEN_SPEC_SCRIPT_H
#define GEN_SPEC_SCRIPT_H

#include "function/terms.h"
#include "spec/spec.h"

#include <lauxlib.h>
#include <lua.h>

/* Something that a spec can call. `arguments` lists their names, optional ones in brackets. */
typedef struct word {
  const char *name, *arguments, *summary;
  lua_CFunction run; /* NULL in the catalogue, which is written in Lua */
  const void *data;
} word;

typedef struct place {
  size_t file;
  int line;
} place;

typedef struct script {
  const char *path;
  const char **paths, **sources; /* of the spec, then of the files that it requires */
  size_t file_count;

  premises *given;
  spec_input *inputs;
  size_t input_count;
  word *catalogue;
  size_t catalogue_count;
  spec *result;

  const word *running; /* the outermost word of the catalogue, or else the innermost word */
  const word *called;  /* the innermost word */
  const char *key;     /* of the table entry being read, if any */
  bool is_numeric;     /* params stand for their typical values */
  loss *traced_loss;   /* while its function runs, in which a vector stands for its entry */

  size_t memory;
  long instructions;
  double started;
  const char *exhausted; /* the limit that an allocation met */
  place latest;
} script;

/* ---- sandbox.c ---- */

/* Runs `body` in a fresh sandbox, and closes it. */
bool run_script(script *s, lua_CFunction body, failure *why);

script *script_of(lua_State *L);
facts facts_of(lua_State *L);

/* Raises an error at the user's line, in the name of the running word. */
_Noreturn void refuse(lua_State *L, const char *format, ...) __attribute__((format(printf, 2, 3)));

void check_limits(lua_State *L);

/* ---- environment.c ---- */

/* Sets up the words, the library and the catalogue. */
void open_environment(lua_State *L);

/* Runs a file of the spec and pushes what it returns. */
void run_file(lua_State *L, const char *path);

/* The words that are written in C. Each list ends with a NULL name. */
extern const word problem_words[], family_words[], arithmetic_words[], require_words[];

/* The word for a row of the registry of gauges. */
word gauge_word(const gauge_kind *kind);

/* ---- values.c ---- */

typedef enum value_kind { AN_EXPRESSION, A_VECTOR, A_FUNCTION, A_PROBLEM } value_kind;

void open_values(lua_State *L, const luaL_Reg *metamethods);
void push_value(lua_State *L, value_kind kind, const void *value);

/* NULL if the Lua value is something else. */
const void *to_value(lua_State *L, int index, value_kind kind);

/* "a string", "a vector". */
const char *describe(lua_State *L, int index);

/* In each, `what` names the value in messages. A constant holds no traced variable. */
expr read_expr(lua_State *L, int index, const char *what);
expr read_constant(lua_State *L, int index, const char *what);
expr read_finite(lua_State *L, int index, const char *what);
expr_list read_list(lua_State *L, int index, const char *what, size_t most);
size_t read_size(lua_State *L, int index, const char *what);
const char *read_string(lua_State *L, int index, const char *what);

/* A function, as Lua holds it, is a list of terms: a cost, and then the sets that go with it. Their
 * map is the identity until the function needs another, or `problem` gives it a role. Reading
 * makes a copy. */
term_list read_function(lua_State *L, int index, const char *what);
int push_function(lua_State *L, term_list terms);

/* The length of a table that must be a list of at most `most` entries. */
size_t list_length(lua_State *L, int index, const char *what, size_t most);

/* Checks that argument 1 is a table with no other keys than these, which end with NULL. */
void check_keys(lua_State *L, const char *const *keys);

/* Pushes an entry of argument 1, to which errors then point. False if it is nil. */
bool push_entry(lua_State *L, const char *key);

/* ---- arithmetic.c ---- */

extern const luaL_Reg operators[];

/* ---- problem.c ---- */

/* The problem that the spec returned, with all that the spec declared and required. */
spec *finish_problem(lua_State *L, const spec *returned);

/* ---- trace.c ---- */

/* Calls the Lua function on top of the stack with a variable, and for a loss with b too. */
expr trace(lua_State *L, expr variable);

/* Holds the curve against calls of that function with plain numbers, at the typical params. */
void check_trace(lua_State *L, const curve *c);

#endif
