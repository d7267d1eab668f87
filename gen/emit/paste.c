#include "emit/paste.h"

#include "base/embedded.h"
#include "base/pool.h"
#include "emit/lines.h"
#include "emit/specialize.h"

#include <string.h>

#define INCLUDE "#include \""
#define API "\nPG_API "

typedef struct paster {
  text *out, *system_includes;
  trait_set traits;
  text seen, pasted; /* the names of modules and of files, each between newlines */
} paster;

static bool is_new(text *names, const char *name) {
  const char *line = pool_format("\n%s\n", name);
  if (strstr(text_string(names), line))
    return false;
  text_add(names, line);
  return true;
}

/* Empty for a file that does not exist. */
static const char *code_of(const paster *p, const char *module, char extension) {
  const char *file = embedded_file(pool_format("runtime/%s.%c", module, extension));
  text code = {0};
  specialize(&code, file ? file : "", p->traits);
  return pool_take(&code);
}

/* The module that the line includes, or NULL. */
static const char *included_by(const char *line) {
  const char *name = line + strlen(INCLUDE);
  if (!starts_with(line, INCLUDE) || starts_with(name, "polargen/base/traits.h"))
    return NULL;
  return pool_format("%.*s", (int)strcspn(name, "."), name);
}

/* A header that is wholly under an absent trait keeps only its opening comment. */
static bool declares_anything(const char *header) {
  for (span line = line_at(header); *line.start; line = line_at(line.end))
    if (!strchr("\n/ ", *line.start) && !starts_with(line.start, INCLUDE))
      return true;
  return false;
}

/* A system header stays where it is if it is conditional, or if a macro above may configure it. A
 * conditional header of the runtime, which must have no source file, is pasted where it stands. */
static void paste_lines(paster *p, const char *code) {
  bool may_hoist = true;
  for (span line = line_at(code); *line.start; line = line_at(line.end)) {
    const char *module = included_by(line.start),
               *own = pool_format("%.*s", (int)span_length(line), line.start);
    may_hoist = may_hoist && !starts_with(own, "#if") && !starts_with(own, "#define");
    if (module && !may_hoist && !strstr(text_string(&p->pasted), pool_format("\n%s.h\n", module)))
      paste_lines(p, code_of(p, module, 'h'));
    else if (may_hoist && starts_with(own, "#include <") &&
             !strstr(text_string(p->system_includes), own))
      text_add(p->system_includes, own);
    else if (!starts_with(own, may_hoist ? "#include" : INCLUDE) &&
             !(*own == '\n' && starts_with(p->out->chars + p->out->length - 2, "\n\n")))
      text_add(p->out, own);
  }
}

typedef void visitor(paster *p, const char *module);

/* Those before the first conditional, apart from one that configures the system's headers. */
static void visit_includes(paster *p, const char *code, visitor *visit) {
  int depth = 0;
  for (span line = line_at(code); *line.start; line = line_at(line.end)) {
    depth += starts_with(line.start, "#if") - starts_with(line.start, "#endif");
    if (depth == 0 && included_by(line.start))
      visit(p, included_by(line.start));
  }
}

static void open_module(paster *p, const char *module, const char *header) {
  text_format(p->out, "\n/* ---- %s ---- */\n\n", module);
  paste_lines(p, header);
}

static void paste_header(paster *p, const char *module) {
  const char *header = code_of(p, module, 'h');
  if (!is_new(&p->pasted, pool_format("%s.h", module)) || !declares_anything(header))
    return;
  visit_includes(p, header, paste_header);
  open_module(p, module, header);
}

/* The start of the comment that ends just above this line, or else the line's own. */
static const char *with_comment(const char *code, const char *line) {
  if (line < code + strlen("*/\n") || !starts_with(line - strlen("*/\n"), "*/\n"))
    return line;
  const char *start = line - 1;
  while (start > code && !(start[-1] == '\n' && *start != ' '))
    start--;
  return starts_with(start, "/*") ? start : line;
}

/* A prototype gives way to its definition, and hands it its comment, unless something needs it. */
static void merge_prototypes(const char **header, const char **source) {
  for (const char *at = strstr(*header, API); at; at = strstr(at + 1, API)) {
    const char *line = at + 1, *name = strchr(line, '('), *end = line_at(strchr(line, ';')).end;
    while (word_at(name - 1).end >= name)
      name--;
    const char *call = pool_format("%.*s", (int)span_length(word_at(name)) + 1, name);
    const char *defined = strstr(*source, call), *comment = with_comment(*header, line);
    const char *own = defined ? defined - (name - line - strlen(API + 1)) : NULL;
    bool has_variants =
        defined &&
        strstr(defined + 1, pool_format("\n%.*s", (int)(defined - own + strlen(call)), own));
    if (!defined || has_variants || strstr(end, call) || own[-1] != '\n' || *own == ' ')
      continue;
    const char *above = with_comment(*source, own);
    *source = pool_format("%.*s%.*s%.*sPG_API %s", (int)(above - *source), *source,
                          (int)(line - comment), comment, (int)(own - above), above, own);
    size_t kept = (size_t)(comment - *header);
    *header = pool_format("%.*s%s", (int)kept, *header, end);
    at = *header + kept - 2;
  }
}

/* A source follows its own header at once, unless two modules use each other. */
static void paste_module(paster *p, const char *module) {
  if (!is_new(&p->seen, module) || !declares_anything(code_of(p, module, 'h')))
    return;
  const char *header = code_of(p, module, 'h'), *source = code_of(p, module, 'c');
  const char *own = strstr(source, pool_format(INCLUDE "%s.h", module));
  visit_includes(p, header, paste_module);
  visit_includes(p, source, paste_module);
  visit_includes(p, header, paste_header);
  visit_includes(p, own ? line_at(own).end : "", paste_header);
  if (is_new(&p->pasted, pool_format("%s.h", module))) {
    merge_prototypes(&header, &source);
    open_module(p, module, header);
  }
  paste_lines(p, source);
}

void paste_runtime(text *out, text *system_includes, const char *wanted, trait_set traits) {
  paster p = {.out = out, .system_includes = system_includes, .traits = traits};
  visit_includes(&p, wanted, paste_module);
  text_free(&p.seen);
  text_free(&p.pasted);
}
