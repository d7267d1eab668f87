/* The limits on a spec, and the place of its errors. */
#include "spec/names.h"
#include "spec/script.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
  MOST_INSTRUCTIONS = 10 * 1000 * 1000,
  MOST_SECONDS = 5,
  MOST_MEGABYTES = 64,

  MOST_STRING_KILOBYTES = 64,
  MOST_NESTED_CALLS = 120,
  INSTRUCTIONS_PER_CHECK = 200
};

script *script_of(lua_State *L) {
  void *s = NULL;
  lua_getallocf(L, &s);
  return s;
}

facts facts_of(lua_State *L) {
  return (facts){.given = script_of(L)->given};
}

_Noreturn static void raise_error(lua_State *L, const char *message) {
  lua_pushstring(L, message);
  lua_error(L);
  abort();
}

void refuse(lua_State *L, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *cause = pool_vformat(format, arguments);
  va_end(arguments);
  const word *running = script_of(L)->running;
  raise_error(L, running ? pool_format("%s: %s", running->name, cause) : cause);
}

static double processor_seconds(void) {
  struct timespec now = {0};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* For a new object, Lua passes its type in place of the old size. */
static void *limited_allocator(void *context, void *block, size_t old_size, size_t size) {
  script *s = context;
  size_t others = s->memory - (block ? old_size : 0);
  if (size == 0) {
    s->memory = others;
    free(block);
    return NULL;
  }
  if (!block && old_size == LUA_TSTRING && size > (size_t)MOST_STRING_KILOBYTES << 10) {
    s->exhausted = pool_format("a string is longer than the limit of %d KB", MOST_STRING_KILOBYTES);
    return NULL;
  }
  if (size > ((size_t)MOST_MEGABYTES << 20) - others) {
    s->exhausted = pool_format("the spec needs more than the limit of %d MB", MOST_MEGABYTES);
    return NULL;
  }
  void *moved = realloc(block, size);
  s->memory = moved ? others + size : s->memory;
  return moved;
}

void check_limits(lua_State *L) {
  const script *s = script_of(L);
  lua_Debug frame;
  if (s->instructions > MOST_INSTRUCTIONS)
    raise_error(L,
                pool_format("the spec runs for more than the limit of %d million instructions; is "
                            "there an endless loop?",
                            MOST_INSTRUCTIONS / 1000 / 1000));
  if (processor_seconds() - s->started > MOST_SECONDS)
    raise_error(L,
                pool_format("the spec runs for more than the limit of %d seconds", MOST_SECONDS));
  if (pool_is_spent())
    raise_error(L, pool_format("the spec's expressions need more than the limit of %d MB",
                               POOL_ALLOWANCE_MEGABYTES));
  if (lua_getstack(L, MOST_NESTED_CALLS, &frame))
    raise_error(L, pool_format("calls nest deeper than the limit of %d", MOST_NESTED_CALLS));
}

/* A file of the spec is the chunk "=#N", because Lua would shorten a long path. */
static bool find_place(lua_State *L, lua_Debug *frame, place *found) {
  lua_getinfo(L, "Sl", frame);
  bool in_spec = strncmp(frame->source, "=#", 2) == 0;
  if (in_spec)
    *found = (place){strtoul(frame->source + 2, NULL, 10), frame->currentline};
  return in_spec;
}

static void watch(lua_State *L, lua_Debug *frame) {
  script *s = script_of(L);
  if (frame->event == LUA_HOOKLINE) {
    if (frame->currentline != s->latest.line)
      find_place(L, frame, &s->latest);
    return;
  }
  s->instructions += INSTRUCTIONS_PER_CHECK;
  check_limits(L);
}

static bool assigns(const char *at, const char *key) {
  size_t length = strlen(key);
  if (strncmp(at + 1, key, length) != 0 || isalnum((unsigned char)*at) || *at == '_')
    return false;
  at += 1 + length + strspn(at + 1 + length, " \t");
  return at[0] == '=' && at[1] != '=';
}

/* Lua knows only the line on which a call such as `problem {` begins. */
static int line_of_key(const char *source, int call_line, const char *key) {
  int line = 1, depth = 0;
  for (const char *at = source; *at; at++) {
    line += *at == '\n';
    if (line < call_line)
      continue;
    depth += (*at == '{') - (*at == '}');
    if (depth > 0 && assigns(at, key))
      return line;
    if (depth <= 0 && line > call_line + 1)
      break;
  }
  return call_line;
}

static int locate_error(lua_State *L) {
  script *s = script_of(L);
  lua_Debug frame;
  for (int level = 0; lua_getstack(L, level, &frame); level++)
    if (find_place(L, &frame, &s->latest))
      break;
  if (s->key && s->file_count > 0)
    s->latest.line = line_of_key(s->sources[s->latest.file], s->latest.line, s->key);
  return 1;
}

/* Takes the place off a message that Lua began with "#N:LINE: ", or with one in the prelude. */
static const char *without_place(script *s, const char *message) {
  static const char built_in[] = "built-in:";
  char *end = NULL;
  if (strncmp(message, built_in, strlen(built_in)) == 0 && strchr(message, ' '))
    return strchr(message, ' ') + 1;
  size_t file = *message == '#' ? strtoul(message + 1, &end, 10) : s->file_count;
  if (file >= s->file_count || *end != ':')
    return message;
  s->latest = (place){file, (int)strtol(end + 1, &end, 10)};
  return end + strspn(end, ": ");
}

static void report(lua_State *L, int status, failure *why) {
  script *s = script_of(L);
  const char *cause = lua_type(L, -1) == LUA_TSTRING ? without_place(s, lua_tostring(L, -1))
                                                     : "the spec raised an error with no message";
  if (status == LUA_ERRMEM && s->exhausted)
    cause = s->exhausted;
  if (strstr(cause, "C stack overflow"))
    cause = "the spec nests deeper than Lua's limit of 200 levels";
  cause = printable(cause, 1000);
  if (s->file_count == 0)
    failed(why, "%s", cause);
  else if (s->latest.line > 0)
    failed(why, "%s:%d: %s", s->paths[s->latest.file], s->latest.line, cause);
  else
    failed(why, "%s: %s", s->paths[s->latest.file], cause);
}

bool run_script(script *s, lua_CFunction body, failure *why) {
  s->given = pool_allocate(1, sizeof *s->given);
  pool_renew_allowance();
  s->started = processor_seconds();
  lua_State *L = lua_newstate(limited_allocator, s);
  if (!L)
    return failed(why, "out of memory");
  lua_sethook(L, watch, LUA_MASKCOUNT | LUA_MASKLINE, INSTRUCTIONS_PER_CHECK);
  lua_pushcfunction(L, locate_error);
  lua_pushcfunction(L, body);
  int status = lua_pcall(L, 0, 0, 1);
  if (status != LUA_OK)
    report(L, status, why);
  lua_close(L);
  pool_renew_allowance();
  return status == LUA_OK;
}
