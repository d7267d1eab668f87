#include "emit/specialize.h"

#include "emit/lines.h"

#include <string.h>

#define TRAIT "PG_HAS_"

enum { INDENT = 2, DEEPEST_NESTING = 16 };

static bool holds(trait_set traits, const char *macro) {
  return traits & trait_named(word_at(macro + strlen(TRAIT)));
}

/* ---- Sections ---- */

typedef enum branch { TAKEN, SKIPPED, UNDECIDED } branch;

static bool is_guard(const char *name) {
  return starts_with(name, "PG_") && starts_with(word_at(name).end - 2, "_H");
}

static branch decide(const char *line, trait_set traits) {
  const char *operand = line + strcspn(line, " ") + 1;
  if (starts_with(line, "#if " TRAIT))
    return holds(traits, operand) ? TAKEN : SKIPPED;
  if (starts_with(line, "#ifdef PG_FLOAT"))
    return traits & IN_FLOAT ? TAKEN : SKIPPED;
  if (starts_with(line, "#ifndef PG_MOST_TERMS"))
    return SKIPPED;
  return starts_with(line, "#ifdef PG_STANDALONE") || is_guard(operand) ? TAKEN : UNDECIDED;
}

static void choose_sections(text *out, const char *code, trait_set traits) {
  branch open[DEEPEST_NESTING + 1] = {UNDECIDED};
  size_t depth = 0;
  for (span line = line_at(code); *line.start; line = line_at(line.end)) {
    bool opens = starts_with(line.start, "#if"), turns = starts_with(line.start, "#else");
    bool closes = starts_with(line.start, "#endif") && depth > 0;
    if (opens && depth < DEEPEST_NESTING)
      open[++depth] = decide(line.start, traits);
    if (turns && open[depth] != UNDECIDED)
      open[depth] = open[depth] == TAKEN ? SKIPPED : TAKEN;
    bool stays =
        !((opens || turns || closes) && open[depth] != UNDECIDED) &&
        !(starts_with(line.start, "#define ") && is_guard(line.start + strlen("#define ")));
    stays = stays && !starts_with(line.start, "PG_HOT\n"); /* which means nothing there */
    for (size_t k = 1; k <= depth; k++)
      stays = stays && open[k] != SKIPPED;
    if (stays)
      text_add_span(out, line);
    depth -= closes;
  }
}

/* ---- Statements ---- */

static size_t indent_of(const char *line) {
  return strspn(line, " ");
}

/* The first line after this one that is indented no further. */
static const char *after_body(const char *line) {
  const char *next = line_at(line).end;
  while (indent_of(next) > indent_of(line))
    next = line_at(next).end;
  return next;
}

/* Writes what the line governs in its place. Returns what follows that, and its brace. */
static const char *unwrap(text *out, const char *line) {
  const char *end = after_body(line);
  for (span own = line_at(line_at(line).end); own.start < end; own = line_at(own.end))
    text_add_span(out, (span){own.start + INDENT, own.end});
  return line_at(line).end[-2] == '{' ? line_at(end).end : end;
}

/* An `if` that opens its chain gives way to what follows its `else`. */
static const char *drop_first_branch(text *out, const char *line) {
  const char *next = after_body(line), *word = next + indent_of(next);
  if (indent_of(next) < indent_of(line))
    return next;
  if (starts_with(word, "}\n"))
    return line_at(next).end;
  word += starts_with(word, "} ") ? strlen("} ") : 0;
  if (!starts_with(word, "else if "))
    return starts_with(word, "else") ? unwrap(out, next) : next;
  text_add_bytes(out, line, indent_of(line));
  return word + strlen("else ");
}

/* A comment on the line above goes with a statement. */
static const char *start_of_statement(const char *code, const char *line) {
  const char *above = line > code ? line - 1 : line;
  while (above > code && above[-1] != '\n')
    above--;
  return starts_with(above + indent_of(above), "/*") ? above : line;
}

/* Decides the first `if` of a trait. False if there is none. */
static bool choose_statement(text *out, const char *code, trait_set traits) {
  const char *test = strstr(code, "if (" TRAIT), *line = test, *rest;
  if (!test)
    return false;
  while (line > code && line[-1] != '\n')
    line--;
  const char *macro = test + strlen("if ("), *after = word_at(macro).end;
  if (!holds(traits, macro)) {
    text_add_span(out, (span){code, start_of_statement(code, line)});
    rest = test == line + indent_of(line) ? drop_first_branch(out, line) : after_body(line);
  } else if (*after == ')') {
    text_add_span(out, (span){code, line});
    rest = unwrap(out, line);
    if (starts_with(rest + indent_of(rest), "else"))
      rest = after_body(rest);
  } else {
    text_add_span(out, (span){code, macro});
    rest = after + strspn(after, " &\n");
  }
  text_add(out, rest);
  return true;
}

void specialize(text *out, const char *code, trait_set traits) {
  text now = {0}, next = {0};
  choose_sections(&now, code, traits);
  while (choose_statement(&next, text_string(&now), traits)) {
    text_free(&now);
    now = next;
    next = (text){0};
  }
  text_add(out, text_string(&now));
  text_free(&now);
}
