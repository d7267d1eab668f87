#include "emit/paste.h"

#include "base/embedded.h"
#include "base/memory.h"
#include "emit/scan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FOLDER "runtime/"
#define INCLUDE "#include \""

enum { DEEPEST_NESTING = 16 };

typedef struct file_state {
  bool visited, pasted;
} file_state;

typedef struct paster {
  text *out, *system_includes;
  bool is_float;
  file_state *states; /* one an embedded file */
} paster;

/* An open #if. */
typedef enum branch { BRANCH_TAKEN, BRANCH_SKIPPED, BRANCH_UNDECIDED } branch;

typedef struct nesting {
  branch branches[DEEPEST_NESTING];
  size_t depth;
} nesting;

static const embedded *find_file(span stem, char extension) {
  char path[256];
  (void)snprintf(path, sizeof path, FOLDER "%.*s.%c", (int)span_length(stem), stem.start,
                 extension);
  for (const embedded *file = embedded_files; file->path; file++)
    if (strcmp(file->path, path) == 0)
      return file;
  return NULL;
}

static span stem_of(const char *path) {
  return (span){path, strchr(path, '.')};
}

/* Moves past the next line that includes a header of the runtime, and returns that header. */
static const embedded *next_include(const char **code) {
  while (**code) {
    span line = line_at(*code);
    *code = line.end;
    if (starts_with(line.start, INCLUDE))
      return find_file(stem_of(line.start + strlen(INCLUDE)), 'h');
  }
  return NULL;
}

static bool is_guard(span name) {
  return starts_with(name.start, "PG_") && starts_with(name.end - 2, "_H");
}

/* The word after a directive's own. */
static span operand(span line) {
  return token_at(token_at(line.start + 1).end + 1);
}

static branch decide(const paster *p, span line) {
  bool negated = starts_with(line.start, "#ifndef ");
  if (!negated && !starts_with(line.start, "#ifdef "))
    return BRANCH_UNDECIDED;
  span name = operand(line);
  bool precision = span_is(name, "PG_FLOAT"), standalone = span_is(name, "PG_STANDALONE");
  if (!precision && !standalone && !is_guard(name))
    return BRANCH_UNDECIDED;
  bool defined = standalone || (precision && p->is_float);
  return defined != negated ? BRANCH_TAKEN : BRANCH_SKIPPED;
}

static bool is_inside(const nesting *n, branch kind) {
  for (size_t i = 0; i < n->depth; i++)
    if (n->branches[i] == kind)
      return true;
  return false;
}

/* Follows a conditional directive. True if it is decided here, and so has no place in the output.
 */
static bool resolve(const paster *p, nesting *n, span line) {
  if (starts_with(line.start, "#if") && n->depth < DEEPEST_NESTING)
    return (n->branches[n->depth++] = decide(p, line)) != BRANCH_UNDECIDED;
  if (n->depth == 0)
    return false;
  branch *innermost = &n->branches[n->depth - 1];
  if (starts_with(line.start, "#endif")) {
    n->depth--;
    return *innermost != BRANCH_UNDECIDED;
  }
  if (!starts_with(line.start, "#else") || *innermost == BRANCH_UNDECIDED)
    return false;
  *innermost = *innermost == BRANCH_TAKEN ? BRANCH_SKIPPED : BRANCH_TAKEN;
  return true;
}

static void add_once(text *lines, span line) {
  for (span old = line_at(text_string(lines)); *old.start; old = line_at(old.end))
    if (spans_equal(old, line))
      return;
  text_add_span(lines, line);
}

static void paste_lines(paster *p, const char *code) {
  nesting n = {0};
  for (span line = line_at(code); *line.start; line = line_at(line.end)) {
    if (resolve(p, &n, line) || is_inside(&n, BRANCH_SKIPPED) || starts_with(line.start, INCLUDE))
      continue;
    if (starts_with(line.start, "#include <") && !is_inside(&n, BRANCH_UNDECIDED))
      add_once(p->system_includes, line);
    else if (!starts_with(line.start, "#define ") || !is_guard(operand(line)))
      text_add_span(p->out, line);
  }
}

/* Pastes the headers that the file includes, and then the file. */
static void paste_file(paster *p, const embedded *file) {
  file_state *state = &p->states[file - embedded_files];
  if (state->pasted)
    return;
  state->pasted = true;
  const char *code = file->contents;
  for (const embedded *header; (header = next_include(&code));)
    paste_file(p, header);
  text_format(p->out, "\n/* ---- %s ---- */\n\n", file->path + strlen(FOLDER));
  paste_lines(p, file->contents);
}

/* Pastes each header that the code includes, with its source file, after the modules they use. */
static void paste_modules(paster *p, const char *code) {
  for (const embedded *header; (header = next_include(&code));) {
    file_state *state = &p->states[header - embedded_files];
    if (state->visited)
      continue;
    state->visited = true;
    const embedded *source = find_file(stem_of(header->path + strlen(FOLDER)), 'c');
    paste_modules(p, header->contents);
    if (source)
      paste_modules(p, source->contents);
    paste_file(p, source ? source : header);
  }
}

void paste_runtime(text *out, text *system_includes, const char *wanted, bool is_float) {
  size_t count = 0;
  while (embedded_files[count].path)
    count++;
  paster p = {out, system_includes, is_float, allocate(count, sizeof(file_state))};
  paste_modules(&p, wanted);
  free(p.states);
}
