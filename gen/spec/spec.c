#include "spec/ready.h"
#include "spec/script.h"

#include <string.h>

enum { USAGE_WIDTH = 32 };

static int load(lua_State *L) {
  script *s = script_of(L);
  open_environment(L);
  run_preface(L, s->preface);
  run_file(L, s->path);
  const spec *returned = to_value(L, -1, A_PROBLEM);
  if (!returned)
    refuse(L, "a spec must end with return problem { ... }, and this one returns %s",
           describe(L, -1));
  s->result = finish_problem(L, returned);
  return 0;
}

spec *spec_load(const char *path, failure *why) {
  return spec_load_after("", path, why);
}

spec *spec_load_after(const char *preface, const char *path, failure *why) {
  pool_hold();
  script s = {.path = pool_format("%s", path), .ready = ready_spec(path), .preface = preface};
  if (run_script(&s, load, why))
    return s.result;
  pool_release();
  return NULL;
}

void spec_free(spec *s) {
  if (s)
    pool_release();
}

static void print_word(text *out, word w) {
  const char *usage = pool_format(*w.arguments == '{' ? "%s %s" : "%s(%s)", w.name, w.arguments);
  if (strlen(usage) >= USAGE_WIDTH)
    text_format(out, "  %s\n  %*s%s\n", usage, USAGE_WIDTH, "", w.summary);
  else
    text_format(out, "  %-*s%s\n", USAGE_WIDTH, usage, w.summary);
}

static void print_words(text *out, const char *heading, const word *words) {
  text_add(out, heading);
  for (; words->name; words++)
    print_word(out, *words);
}

static int open_only(lua_State *L) {
  open_environment(L);
  return 0;
}

void spec_print_vocabulary(text *out) {
  pool_hold();
  script s = {0};
  failure why;
  if (!run_script(&s, open_only, &why))
    text_format(out, "%s\n", why.message);
  text_add(out, "Ready specs, which any command takes in place of a file\n");
  print_ready_specs(out);
  print_words(out, "\nProblems\n", problem_words);
  print_words(out, "", input_words);
  print_words(out, "", require_words);
  print_words(out, "\nFurther constraints, for subject_to\n", constraint_words);
  text_add(out, "\nGauges\n");
  for (size_t k = 0; k < gauge_kind_count; k++)
    print_word(out, gauge_word(&gauge_kinds[k]));
  text_add(out, "\nThe catalogue, summed over entries\n");
  for (size_t k = 0; k < s.catalogue_count; k++)
    print_word(out, s.catalogue[k]);
  print_words(out, "\nYour own functions\n", family_words);
  print_words(out, "\nRules, with c * f, f + g, and max(f, g, ...) of gauges\n", rule_words);
  print_words(out, "\nMaps, for f:of(map)\n", map_words);
  print_words(out, "\nExpressions, with + - * / ^ and inf\n", arithmetic_words);
  pool_release();
}
