#include "emit/clashes.h"

#include "base/pool.h"
#include "emit/emit.h"
#include "emit/fill.h"
#include "emit/lines.h"
#include "spec/names.h"

#include <stdlib.h>
#include <string.h>

/* Under the name "pg", which no param may begin with, the header's own words stand out from the
 * others. Under its real name they may not: consider "size" and size_t. */
static bool declares(const char *header, const char *prefix, span suffix) {
  const char *word = pool_format("%s%.*s", prefix, (int)span_length(suffix), suffix.start);
  for (const char *at = strstr(header, word); at; at = strstr(at + 1, word))
    if (span_is(word_at(at), word))
      return true;
  return false;
}

static bool is_for_kernels(span suffix) {
  return span_is(suffix, "_params") || span_is(suffix, "_real") || span_is(suffix, "_matrix") ||
         span_is(suffix, "_ROWS") || span_is(suffix, "_COLS");
}

/* A field, or a word that a string starts with, is in no one's way. */
static void avoid_prefix(text *code, const char *prefix, const char *marked, const char *header,
                         bool in_kernels) {
  const char *start = text_string(code), *copied = start;
  text renamed = {0};
  for (const char *at = strstr(start, prefix); at; at = strstr(at + 1, prefix)) {
    span suffix = word_at(at + strlen(prefix));
    bool is_name = at == start || (word_at(at - 1).end == at - 1 && at[-1] != '"');
    if (!is_name || *suffix.start != '_' || !declares(header, marked, suffix) ||
        (in_kernels && (is_for_kernels(suffix) || at[-1] == '.')))
      continue;
    text_add_span(&renamed, (span){copied, suffix.end});
    text_add(&renamed, "_");
    copied = suffix.end;
  }
  text_add(&renamed, copied);
  text_free(code);
  *code = renamed;
}

void avoid_public_names(text *code, const spec *s, bool in_kernels) {
  spec marked = *s;
  marked.name = "pg";
  text header = {0};
  print_solver_header(&header, &marked);
  char *capitals = capital_name(s);
  avoid_prefix(code, s->name, "pg", header.chars, in_kernels);
  avoid_prefix(code, capitals, "PG", header.chars, in_kernels);
  free(capitals);
  text_free(&header);
}

void print_undefinitions(text *out, const spec *s) {
  for (size_t k = 0; k < s->input_count; k++)
    if (is_macro_of_a_library(s->inputs[k].name))
      text_format(out, "#undef %s /* a param here, and a macro on some systems */\n",
                  s->inputs[k].name);
}
