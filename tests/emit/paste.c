/* The handling of C text: pasting, pruning, renaming and layout. */
#include "support/check.h"

#include "emit/layout.h"
#include "emit/paste.h"
#include "emit/prune.h"
#include "emit/scan.h"

#include <string.h>

static void assert_text(text *t, const char *expected) {
  assert_string_equal(text_string(t), expected);
  text_free(t);
}

static void pasting_picks_the_precision(void **state) {
  (void)state;
  for (int is_float = 0; is_float <= 1; is_float++) {
    text out = {0}, includes = {0};
    paste_runtime(&out, &includes, "#include \"polargen/base/vector.h\"\n", is_float);
    assert_int_equal(strstr(out.chars, "typedef float pg_real;") != NULL, is_float);
    assert_int_equal(strstr(out.chars, "typedef double pg_real;") == NULL, is_float);
    assert_non_null(strstr(out.chars, "polargen/base/vector.c"));
    assert_null(strstr(out.chars, "PG_VECTOR_H"));
    assert_null(strstr(out.chars, "#include"));
    assert_non_null(strstr(includes.chars, "#include <math.h>\n"));
    text_free(&out);
    text_free(&includes);
  }
}

static void pruning_follows_calls_and_macros(void **state) {
  (void)state;
  text out = {0};
  prune(&out,
        "#define PG_CALL \\\n  inner()\n#define PG_SPARE 1\n\n"
        "/* Inner. */\nint inner(void) {\n  return '}';\n}\n\n"
        "/* Spare. */\nint spare(void) {\n  return spare();\n}\n\n"
        "static const int table[] = {1};\ntypedef struct t {\n  int x;\n} t;\n",
        "PG_CALL /* spare */ \"table\"");
  assert_text(&out, "#define PG_CALL \\\n  inner()\n\n"
                    "/* Inner. */\nint inner(void) {\n  return '}';\n}\n\n"
                    "typedef struct t {\n  int x;\n} t;\n");
}

static void a_prototype_stays_only_if_it_is_needed(void **state) {
  (void)state;
  text out = {0};
  prune(&out,
        "/* A. */\nPG_API int a(void);\n\n/* B. */\nint b(void);\n\n"
        "int a(void) {\n  return b();\n}\n\nint b(void) {\n  return 1;\n}\n",
        "a");
  assert_text(
      &out, "/* B. */\nint b(void);\n\n"
            "/* A. */\nPG_API int a(void) {\n  return b();\n}\n\nint b(void) {\n  return 1;\n}\n");
}

static void renaming_touches_whole_words_of_code(void **state) {
  (void)state;
  text code = {0};
  text_add(&code, "a ab ba \"a\\\" a\" /* a */ a");
  rename_word(&code, "a", "z");
  assert_text(&code, "z ab ba \"a\\\" a\" /* a */ z");
}

static void layout_aligns_remarks_and_breaks_lists(void **state) {
  (void)state;
  text code = {0}, out = {0}, expected = {0};
  text_format(&code, "  int a;    /* x */\n  int bcd; /* y */\nf(%050d, %050d, 1);\n", 0, 0);
  text_format(&expected, "  int a;   /* x */\n  int bcd; /* y */\nf(%050d,\n  %050d, 1);\n", 0, 0);
  lay_out(&out, code.chars);
  assert_text(&out, expected.chars);
  text_free(&code);
  text_free(&expected);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(pasting_picks_the_precision),
      cmocka_unit_test(pruning_follows_calls_and_macros),
      cmocka_unit_test(a_prototype_stays_only_if_it_is_needed),
      cmocka_unit_test(renaming_touches_whole_words_of_code),
      cmocka_unit_test(layout_aligns_remarks_and_breaks_lists),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
