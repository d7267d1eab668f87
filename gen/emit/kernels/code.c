#include "emit/kernels/code.h"

#include "typeset/document.h"

#include <string.h>

enum { LINE_WIDTH = 100, STRING_WIDTH = 72, CONTINUATION = 4 };

/* How bad a place the space at `at` is to break a line, or -1 if it is none. */
static int break_penalty(const char *at) {
  if (at[1] == ':' && at[2] == ' ')
    return 0;
  if (at[1] == '?')
    return 14;
  const char *kinds = "\";,|&+-=*/<>";
  static const int penalties[] = {0, 0, 4, 4, 6, 10, 10, 24, 20, 20, 28, 28};
  const char *found = strchr(kinds, at[-1]);
  return found ? penalties[found - kinds] : at[-1] == ')' ? 40 : -1;
}

/* The best space within `room` characters: late, outside brackets, and after a weak operator. */
static size_t best_break(const char *line, size_t room) {
  size_t best = 0;
  int depth = 0, least = 0;
  bool quoted = false;
  for (size_t k = 1; line[k] && (k <= room || !best); k++) {
    quoted ^= line[k - 1] == '"';
    depth += quoted ? 0 : (line[k - 1] == '(') - (line[k - 1] == ')');
    if (quoted || line[k] != ' ' || break_penalty(line + k) < 0)
      continue;
    int penalty = 16 * depth + break_penalty(line + k) - (int)k / 2;
    if (!best || penalty <= least) {
      best = k;
      least = penalty;
    }
  }
  return best ? best : strlen(line);
}

static void add_broken(text *out, const char *line, int indent) {
  for (int margin = indent; *line; margin = indent + CONTINUATION) {
    size_t room = (size_t)(LINE_WIDTH - margin);
    size_t length = strlen(line) <= room ? strlen(line) : best_break(line, room);
    text_format(out, "%*s%.*s\n", margin, "", (int)length, line);
    line += length + (line[length] == ' ');
  }
}

void code_line(code *c, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *line = pool_vformat(format, arguments);
  va_end(arguments);
  if (*line == '}')
    c->named.count = c->outer_count[--c->depth];
  add_broken(c->out, line, 2 * (c->depth + c->hangs));
  char last = line[strlen(line) - 1];
  c->hangs = last == ')' && (strncmp(line, "for ", 4) == 0 || strncmp(line, "if ", 3) == 0);
  if (last == '{')
    c->outer_count[c->depth++] = c->named.count;
}

/* A star and a slash side by side would end the comment, or begin another. */
static const char *defused(const char *words) {
  text safe = {0};
  for (; *words; words++) {
    bool meets = strncmp(words, "*/", 2) == 0 || strncmp(words, "/*", 2) == 0;
    text_format(&safe, meets ? "%c " : "%c", *words);
  }
  return pool_take(&safe);
}

void code_comment(code *c, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *words = defused(pool_vformat(format, arguments));
  va_end(arguments);
  size_t start = c->out->length + 2 * (size_t)c->depth;
  add_wrapped(c->out, pool_format("%*s * ", 2 * c->depth, ""), words, LINE_WIDTH - 3, 0);
  c->out->chars[start] = '/';
  c->out->chars[c->out->length - 1] = ' ';
  text_add(c->out, "*/\n");
}

void code_blank(code *c) {
  text_add(c->out, "\n");
}

void code_head_sum(code *c, const char *how) {
  if (*c->dual.sum)
    code_comment(c, "In the dual's sum: %s.\n%s", c->dual.sum, how);
  else
    code_comment(c, "It adds nothing to the dual's sum.\n%s", how);
}

void code_head_constraint(code *c, const char *how) {
  if (*c->dual.constraints)
    code_comment(c, "In the dual: %s.\n%s", c->dual.constraints, how);
  else
    code_comment(c, "It puts no constraint in the dual.\n%s", how);
}

void code_begin_kernel(code *c, const char *result, const char *name, const char *arguments,
                       bool needs_params) {
  code_line(c, "static %s %s_%s(const pg_function *h, %s) {", result, c->role, name, arguments);
  if (needs_params && c->row)
    code_line(c, "const %s params = %s_of(h, 0);", c->row, c->row);
  else if (needs_params)
    code_line(c, "const %s_params params = params_of(h);", c->spec->name);
}

void code_unused(code *c, size_t count, const char *const *names, const bool *used) {
  text unused = {0};
  for (size_t k = 0; k < count; k++)
    if (!used[k])
      text_format(&unused, "%s(void)%s", unused.length ? ", " : "", names[k]);
  if (unused.length > 0)
    code_line(c, "%s;", pool_take(&unused));
}

const char *code_string(const char *message) {
  text out = {0};
  while (strlen(message) > STRING_WIDTH) {
    int length = STRING_WIDTH;
    while (length > STRING_WIDTH / 2 && message[length - 1] != ' ')
      length--;
    text_format(&out, "\"%.*s\" ", length, message);
    message += length;
  }
  text_format(&out, "\"%s\"", message);
  return pool_take(&out);
}
