#include "emit/clashes.h"

#include "emit/emit.h"
#include "emit/fill.h"
#include "emit/scan.h"
#include "spec/names.h"

#include <stdlib.h>
#include <string.h>

static void add_name(text *names, const char *prefix, const char *suffix, size_t suffix_length) {
  text line = {0};
  text_format(&line, "%s%.*s\n", prefix, (int)suffix_length, suffix);
  if (!strstr(text_string(names), line.chars))
    text_add(names, line.chars);
  text_free(&line);
}

/* Under the name "pg", which no param may begin with, the header's own words stand out from the
 * others. Under its real name they may not: consider "size" and size_t. */
void print_public_names(text *out, const spec *s) {
  spec marked = *s;
  marked.name = "pg";
  text header = {0};
  print_solver_header(&header, &marked);
  char *capitals = capital_name(s);
  size_t skipped = strlen(marked.name);
  for (span token = token_at(header.chars); *token.start; token = token_at(token.end))
    if (starts_with(token.start, "pg_") || starts_with(token.start, "PG_"))
      add_name(out, *token.start == 'p' ? s->name : capitals, token.start + skipped,
               span_length(token) - skipped);
  free(capitals);
  text_free(&header);
}

typedef void renamer(text *code, const char *word, const char *replacement);

static void avoid_name(text *code, span line, renamer *replace) {
  text word = {0}, replacement = {0};
  text_add_span(&word, (span){line.start, line.end - 1});
  text_format(&replacement, "%s_", word.chars);
  replace(code, word.chars, replacement.chars);
  text_free(&word);
  text_free(&replacement);
}

void avoid_in_runtime(text *runtime, const char *public_names) {
  for (span line = line_at(public_names); *line.start; line = line_at(line.end))
    avoid_name(runtime, line, rename_word);
}

static bool is_for_kernels(span line, const spec *s) {
  span suffix = {line.start + strlen(s->name), line.end - 1};
  return span_is(suffix, "_params") || span_is(suffix, "_real") || span_is(suffix, "_matrix") ||
         span_is(suffix, "_ROWS") || span_is(suffix, "_COLS");
}

void avoid_in_kernels(text *kernels, const char *public_names, const spec *s) {
  for (span line = line_at(public_names); *line.start; line = line_at(line.end))
    if (!is_for_kernels(line, s))
      avoid_name(kernels, line, rename_word_except_fields);
}

void print_undefinitions(text *out, const spec *s) {
  for (size_t k = 0; k < s->input_count; k++)
    if (is_macro_of_a_library(s->inputs[k].name))
      text_format(out, "#undef %s /* a param here, and a macro on some systems */\n",
                  s->inputs[k].name);
}
