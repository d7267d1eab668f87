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
  const char *ready;             /* the text of a ready spec, whose name is the path */
  const char *preface;           /* Lua that runs before the spec */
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

void run_preface(lua_State *L, const char *source);

/* Runs a file of the spec and pushes what it returns. */
void run_file(lua_State *L, const char *path);

/* The words that are written in C. Each list ends with a NULL name. */
extern const word problem_words[], input_words[], constraint_words[], family_words[], rule_words[],
    map_words[], arithmetic_words[], require_words[];

/* The word for a row of the registry of gauges. */
word gauge_word(const gauge_kind *kind);

/* ---- values.c ---- */

typedef enum value_kind {
  AN_EXPRESSION,
  A_VECTOR,
  A_FUNCTION,
  A_MAP,
  A_CONSTRAINT,
  A_PROBLEM
} value_kind;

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

/* A size, or an expression of params, which the solver checks. */
expr read_side(lua_State *L, int index);

/* Reading a function makes a copy. The maps of its atoms start from x, unless they need b or until
 * `problem` makes it the constraint. */
composite *read_function(lua_State *L, int index, const char *what);
int push_function(lua_State *L, const composite *f);

/* The length of a table that must be a list of at most `most` entries. */
size_t list_length(lua_State *L, int index, const char *what, size_t most);

/* Checks that argument 1 is a table with no other keys than these, which end with NULL. */
void check_keys(lua_State *L, const char *const *keys);

/* The same for a table that may begin with one entry that has no key. */
void check_keys_after_first(lua_State *L, const char *const *keys);

/* Pushes an entry of argument 1, to which errors then point. False if it is nil. */
bool push_entry(lua_State *L, const char *key);

/* ---- arithmetic.c ---- */

enum { LARGEST_EXPRESSION = 200 };

extern const luaL_Reg operators[];

/* ---- rules.c ---- */

affine_map read_map(lua_State *L, int index, const char *what);

/* What makes an atom of a function that has no role yet depend on b, for messages; or NULL. */
const char *use_of_b(const composite *atom);

/* c * f, and then f + g, max(f, ...) and f:of(map) of the arguments on the stack. */
int push_scaled(lua_State *L, int index, expr factor);
int push_sum(lua_State *L);
int push_maximum(lua_State *L);
int compose(lua_State *L);

/* ---- inputs.c ---- */

/* Returns the name, which is argument 1. Declaring an input again is harmless if nothing differs.
 */
const char *declare_input(lua_State *L, input_kind kind, double fallback);

/* Each array gets its type and its length from its use, and is left out if it has none. */
void list_inputs(lua_State *L, spec *p);

/* ---- sizes.c ---- */

void check_sizes(lua_State *L, const spec *p);

/* Gives each function its meaning for complex entries and several responses, or refuses it. */
void settle_entries(lua_State *L, const spec *p);

/* ---- problem.c ---- */

/* The problem that the spec returned, with all that the spec declared and required. */
spec *finish_problem(lua_State *L, const spec *returned);

/* ---- trace.c ---- */

/* Calls the Lua function on top of the stack with a variable, and for a loss with b too. */
expr trace(lua_State *L, expr variable);

/* Holds the curve against calls of that function with plain numbers, at the typical params. */
void check_trace(lua_State *L, const curve *c);

#endif
