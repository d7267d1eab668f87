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

typedef struct reader {
  span line; /* the latest; before the first, an empty span at the start */
  branch branches[DEEPEST_NESTING];
  size_t depth;
} reader;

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

static bool is_inside(const reader *r, branch kind) {
  for (size_t i = 0; i < r->depth; i++)
    if (r->branches[i] == kind)
      return true;
  return false;
}

/* Follows a conditional directive. True if it is decided here, and so has no place in the output.
 */
static bool resolve(const paster *p, reader *r) {
  span line = r->line;
  if (starts_with(line.start, "#if") && r->depth < DEEPEST_NESTING)
    return (r->branches[r->depth++] = decide(p, line)) != BRANCH_UNDECIDED;
  if (r->depth == 0)
    return false;
  branch *innermost = &r->branches[r->depth - 1];
  if (starts_with(line.start, "#endif")) {
    r->depth--;
    return *innermost != BRANCH_UNDECIDED;
  }
  if (!starts_with(line.start, "#else") || *innermost == BRANCH_UNDECIDED)
    return false;
  *innermost = *innermost == BRANCH_TAKEN ? BRANCH_SKIPPED : BRANCH_TAKEN;
  return true;
}

/* Moves to the next line that belongs in the output. False at the end. */
static bool advance(const paster *p, reader *r) {
  do
    r->line = line_at(r->line.end);
  while (*r->line.start && (resolve(p, r) || is_inside(r, BRANCH_SKIPPED)));
  return *r->line.start;
}

/* The header of the runtime that the line includes, or NULL. */
static const embedded *included_by(span line) {
  if (!starts_with(line.start, INCLUDE))
    return NULL;
  return find_file(stem_of(line.start + strlen(INCLUDE)), 'h');
}

/* The next header that is included whatever macros the user defines, or NULL. */
static const embedded *next_include(const paster *p, reader *r) {
  while (advance(p, r))
    if (included_by(r->line) && !is_inside(r, BRANCH_UNDECIDED))
      return included_by(r->line);
  return NULL;
}

static void add_once(text *lines, span line) {
  for (span old = line_at(text_string(lines)); *old.start; old = line_at(old.end))
    if (spans_equal(old, line))
      return;
  text_add_span(lines, line);
}

/* A system header stays where it is if it is conditional, or if a macro above may configure it.
 * A conditional header of the runtime, which must have no source file, is pasted where it stands.
 */
static void paste_lines(paster *p, const char *code, bool may_hoist) {
  for (reader r = {.line = {code, code}}; advance(p, &r);) {
    const embedded *header = included_by(r.line);
    bool is_macro = starts_with(r.line.start, "#define ");
    if (is_macro && is_guard(operand(r.line)))
      continue;
    may_hoist = may_hoist && !is_macro;
    if (header && !p->states[header - embedded_files].pasted)
      paste_lines(p, header->contents, false);
    else if (may_hoist && starts_with(r.line.start, "#include <") &&
             !is_inside(&r, BRANCH_UNDECIDED))
      add_once(p->system_includes, r.line);
    else if (!header)
      text_add_span(p->out, r.line);
  }
}

/* Pastes the headers that the file includes, and then the file. */
static void paste_file(paster *p, const embedded *file) {
  file_state *state = &p->states[file - embedded_files];
  if (state->pasted)
    return;
  state->pasted = true;
  reader r = {.line = {file->contents, file->contents}};
  for (const embedded *header; (header = next_include(p, &r));)
    paste_file(p, header);
  text_format(p->out, "\n/* ---- %s ---- */\n\n", file->path + strlen(FOLDER));
  paste_lines(p, file->contents, true);
}

/* Pastes each header that the code includes, with its source file, after the modules they use. */
static void paste_modules(paster *p, const char *code) {
  reader r = {.line = {code, code}};
  for (const embedded *header; (header = next_include(p, &r));) {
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
