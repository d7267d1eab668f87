/* What a spec can name, and the files that it can run. */
#include "base/embedded.h"
#include "spec/names.h"
#include "spec/ready.h"
#include "spec/script.h"

#include <errno.h>
#include <limits.h>
#include <lualib.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_FILES = 100, MOST_FILE_BYTES = 1 << 20 };

/* Keys in Lua's registry. */
static const char words_key[] = "polargen.words", globals_key[] = "polargen.globals",
                  modules_key[] = "polargen.modules";

static void check_argument_count(lua_State *L, const word *w) {
  int most = *w->arguments != '\0', given = lua_gettop(L);
  for (const char *c = w->arguments; *c; c++)
    most += *c == ',';
  int least = *w->arguments == '[' ? 0 : most - (strchr(w->arguments, '[') != NULL);
  if (strstr(w->arguments, "...")) {
    least = most - 1;
    most = INT_MAX;
  }
  if (*w->arguments == '{')
    least = most = 1;
  if (given < least || given > most || (least == 0 && given > 0 && given < most))
    refuse(L, "it takes %s, and was given %d argument%s",
           most ? pool_format("(%s)", w->arguments) : "nothing", given, given == 1 ? "" : "s");
}

/* The function that an entry of the catalogue returns carries the entry's name. */
static void run_catalogue_entry(lua_State *L, const word *w) {
  expr_list arguments = {0};
  for (int k = 1; k <= lua_gettop(L); k++)
    list_add(&arguments, read_finite(L, k, pool_format("argument %d", k)));
  lua_pushvalue(L, lua_upvalueindex(2));
  lua_insert(L, 1);
  lua_call(L, lua_gettop(L) - 1, 1);
  composite *atom = read_function(L, -1, "its result");
  atom->h.label = w->name;
  atom->h.label_arguments = arguments;
  push_function(L, atom);
}

static int call_word(lua_State *L) {
  script *s = script_of(L);
  const word *w = lua_touserdata(L, lua_upvalueindex(1)), *outer = s->running;
  const char *key = s->key;
  s->called = w;
  s->running = outer && !outer->run ? outer : w;
  s->key = NULL;
  check_limits(L);
  check_argument_count(L, w);
  if (w->run)
    w->run(L);
  else
    run_catalogue_entry(L, w);
  s->running = outer;
  s->key = key;
  return 1;
}

/* The value on top of the stack is the word's body, or nil. */
static void add_word(lua_State *L, word w) {
  lua_getfield(L, LUA_REGISTRYINDEX, words_key);
  lua_pushlightuserdata(L, memcpy(pool_allocate(1, sizeof w), &w, sizeof w));
  lua_pushvalue(L, -3);
  lua_pushcclosure(L, call_word, 2);
  lua_setfield(L, -2, w.name);
  lua_pop(L, 1);
}

static int define_entry(lua_State *L) {
  script *s = script_of(L);
  word w = {read_string(L, 1, "name"), read_string(L, 2, "arguments"), read_string(L, 3, "summary"),
            NULL, NULL};
  s->catalogue = pool_grow(s->catalogue, s->catalogue_count, sizeof w);
  s->catalogue[s->catalogue_count++] = w;
  add_word(L, w);
  return 0;
}

static void consider_keys(lua_State *L, guess *g, const char *table) {
  lua_getfield(L, LUA_REGISTRYINDEX, table);
  for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1))
    if (lua_type(L, -2) == LUA_TSTRING)
      consider(g, lua_tostring(L, -2));
  lua_pop(L, 1);
}

static int unknown_name(lua_State *L) {
  static const char withheld[] = " collectgarbage coroutine debug dofile getmetatable io load "
                                 "loadfile next os package pcall print rawget rawset setmetatable "
                                 "xpcall ";
  guess g = {.word = read_string(L, 2, "a name")};
  script_of(L)->running = NULL;
  script_of(L)->key = NULL;
  if (strstr(withheld, pool_format(" %s ", g.word)))
    refuse(L, "'%s' is not available in a spec", g.word);
  consider_keys(L, &g, words_key);
  consider_keys(L, &g, globals_key);
  refuse(L, "unknown name '%s'%s", g.word, suggestion(&g));
}

/* Gives the table under the top of the stack the top as its __index, which is popped. */
static void set_fallback(lua_State *L) {
  lua_createtable(L, 0, 1);
  lua_insert(L, -2);
  lua_setfield(L, -2, "__index");
  lua_setmetatable(L, -2);
}

/* Pushes a chunk of text, never of bytecode, whose globals are a table in the registry. */
static void load_chunk(lua_State *L, const char *source, const char *name, const char *globals) {
  if (luaL_loadbufferx(L, source, strlen(source), name, "t") != LUA_OK)
    lua_error(L);
  lua_getfield(L, LUA_REGISTRYINDEX, globals);
  lua_setupvalue(L, -2, 1);
}

static void add_words(lua_State *L) {
  const word *lists[] = {problem_words, input_words, constraint_words, family_words,
                         rule_words,    map_words,   arithmetic_words, require_words};
  lua_pushnil(L);
  for (size_t k = 0; k < sizeof lists / sizeof(const word *); k++)
    for (const word *w = lists[k]; w->name; w++)
      add_word(L, *w);
  for (size_t k = 0; k < gauge_kind_count; k++)
    add_word(L, gauge_word(&gauge_kinds[k]));
  lua_pop(L, 1);
}

static void add_library(lua_State *L) {
  static const luaL_Reg parts[] = {{LUA_GNAME, luaopen_base},
                                   {LUA_STRLIBNAME, luaopen_string},
                                   {LUA_TABLIBNAME, luaopen_table},
                                   {LUA_MATHLIBNAME, luaopen_math}};
  for (size_t k = 0; k < sizeof parts / sizeof *parts; k++) {
    luaL_requiref(L, parts[k].name, parts[k].func, true);
    lua_pop(L, 1);
  }
  load_chunk(L, embedded_file("gen/spec/library.lua"), "=built-in", words_key);
  lua_pushglobaltable(L);
  lua_getfield(L, LUA_REGISTRYINDEX, words_key);
  lua_call(L, 2, 0);
}

/* A spec's own globals hide the words from it, but not from the catalogue. */
void open_environment(lua_State *L) {
  open_values(L, operators);
  luaL_getsubtable(L, LUA_REGISTRYINDEX, globals_key);
  luaL_getsubtable(L, LUA_REGISTRYINDEX, words_key);
  lua_pushcfunction(L, unknown_name);
  set_fallback(L);
  set_fallback(L);
  lua_pop(L, 1);
  add_words(L);
  add_library(L);
  load_chunk(L, embedded_file("gen/spec/prelude.lua"), "=built-in", words_key);
  lua_pushcfunction(L, define_entry);
  lua_call(L, 1, 0);
}

void run_preface(lua_State *L, const char *source) {
  load_chunk(L, source, "=built-in", globals_key);
  lua_call(L, 0, 0);
}

static const char *read_source(lua_State *L, const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) {
    int cause = errno;
    bool may_be_ready = cause == ENOENT && script_of(L)->file_count == 0;
    refuse(L, "%s: %s%s", path, strerror(cause), may_be_ready ? ready_spec_advice(path) : "");
  }
  text source = {0};
  char chunk[4096];
  while (source.length <= MOST_FILE_BYTES && !feof(file) && !ferror(file))
    text_add_bytes(&source, chunk, fread(chunk, 1, sizeof chunk, file));
  int error = ferror(file) ? errno : 0;
  (void)fclose(file);
  size_t length = source.length;
  const char *chars = pool_take(&source);
  if (error)
    refuse(L, "%s: %s", path, strerror(error));
  if (length > MOST_FILE_BYTES)
    refuse(L, "%s: the file is larger than the limit of %d MB", path, MOST_FILE_BYTES >> 20);
  if (strlen(chars) != length || *chars == *LUA_SIGNATURE)
    refuse(L, "%s: a spec must be Lua source in UTF-8, not bytecode or other binary data", path);
  return chars + (strncmp(chars, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);
}

void run_file(lua_State *L, const char *path) {
  script *s = script_of(L);
  if (s->file_count == MOST_FILES)
    refuse(L, "a spec has more than the limit of %d files", MOST_FILES);
  const char *source = s->file_count == 0 && s->ready ? s->ready : read_source(L, path);
  s->paths = pool_grow(s->paths, s->file_count, sizeof path);
  s->sources = pool_grow(s->sources, s->file_count, sizeof source);
  s->paths[s->file_count] = path;
  s->sources[s->file_count] = source;
  s->running = NULL;
  load_chunk(L, source, pool_format("=#%zu", s->file_count++), globals_key);
  lua_call(L, 0, 1);
}

static const char *real_path(lua_State *L, const char *path) {
  char resolved[PATH_MAX];
  if (!realpath(path, resolved))
    refuse(L, "%s: %s", path, strerror(errno));
  return pool_format("%s", resolved);
}

/* "a.b" is a/b.lua beside the spec. A link may not lead out of the spec's folder. */
static const char *path_of_module(lua_State *L, const char *name) {
  static const char allowed[] =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./";
  const char *spec_path = script_of(L)->paths[0], *slash = strrchr(spec_path, '/');
  const char *folder = pool_format("%.*s", slash ? (int)(slash + 1 - spec_path) : 0, spec_path);
  text relative = {0};
  for (const char *c = name; *c; c++)
    text_add_bytes(&relative, *c == '.' ? "/" : c, 1);
  const char *inside = pool_take(&relative), *path = pool_format("%s%s.lua", folder, inside);
  if (name[strspn(name, allowed)] || strstr(pool_format("/%s/", inside), "//"))
    refuse(L, "'%s' must name a file under the spec's folder, as losses.robust does", name);
  const char *root = real_path(L, *folder ? folder : "."), *real = real_path(L, path);
  size_t length = strcmp(root, "/") ? strlen(root) : 0;
  struct stat status;
  if (strncmp(real, root, length) != 0 || real[length] != '/')
    refuse(L, "%s leads out of the spec's folder", path);
  if (stat(real, &status) != 0 || !S_ISREG(status.st_mode))
    refuse(L, "%s is not a regular file", path);
  return path;
}

static int require_module(lua_State *L) {
  const char *path = path_of_module(L, read_string(L, 1, "the name"));
  luaL_getsubtable(L, LUA_REGISTRYINDEX, modules_key);
  int type = lua_getfield(L, 2, path);
  if (type == LUA_TLIGHTUSERDATA)
    refuse(L, "%s requires itself", path);
  if (type != LUA_TNIL)
    return 1;
  lua_pushlightuserdata(L, NULL);
  lua_setfield(L, 2, path);
  run_file(L, path);
  if (lua_isnil(L, -1))
    lua_pushboolean(L, true);
  lua_pushvalue(L, -1);
  lua_setfield(L, 2, path);
  return 1;
}

const word require_words[] = {
    {"require", "name", "what the file name.lua under the spec's folder returns", require_module,
     NULL},
    {0},
};
