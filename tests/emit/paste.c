/* The handling of C text: pasting, specializing and layout. */
#include "support/check.h"

#include "emit/layout.h"
#include "emit/paste.h"
#include "emit/specialize.h"

#include <string.h>

static void assert_text(text *t, const char *expected) {
  assert_string_equal(text_string(t), expected);
  text_free(t);
}

static void pasting_picks_the_precision(void **state) {
  (void)state;
  for (int is_float = 0; is_float <= 1; is_float++) {
    text out = {0}, includes = {0};
    paste_runtime(&out, &includes, "#include \"polargen/base/vector.h\"\n",
                  is_float ? IN_FLOAT : 0);
    assert_int_equal(strstr(out.chars, "typedef float pg_real;") != NULL, is_float);
    assert_int_equal(strstr(out.chars, "typedef double pg_real;") == NULL, is_float);
    assert_non_null(
        strstr(out.chars, "pg_real pg_dot(size_t n, const pg_real *x, const pg_real *y) {"));
    assert_null(strstr(out.chars, "PG_VECTOR_H"));
    assert_null(strstr(out.chars, "#include"));
    assert_non_null(strstr(includes.chars, "#include <math.h>\n"));
    text_free(&out);
    text_free(&includes);
  }
}

static void a_module_under_an_absent_trait_is_left_out(void **state) {
  (void)state;
  for (int has = 0; has <= 1; has++) {
    text out = {0}, includes = {0};
    paste_runtime(&out, &includes, "#include \"polargen/convex/shift.h\"\n",
                  has ? HAS_INTERCEPT : 0);
    assert_int_equal(strstr(text_string(&out), "pg_best_shift") != NULL, has);
    assert_null(strstr(text_string(&out), "PG_HAS_"));
    text_free(&out);
    text_free(&includes);
  }
}

/* Of the two traits, the solver has only the first. */
static void check_specialized(const char *code, const char *expected) {
  text out = {0};
  specialize(&out, code, HAS_FITS);
  assert_text(&out, expected);
}

static void sections_are_decided(void **state) {
  (void)state;
  check_specialized("#if PG_HAS_FITS\na\n#if PG_HAS_STACK\nb\n#else\nc\n#endif\n#endif\n",
                    "a\nc\n");
  check_specialized("#ifdef OTHER\n#if PG_HAS_STACK\na\n#endif\n#else\nb\n#endif\n",
                    "#ifdef OTHER\n#else\nb\n#endif\n");
}

static void statements_are_decided(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"  if (PG_HAS_FITS && a)\n    b;\n", "  if (a)\n    b;\n"},
      {"  if (PG_HAS_FITS &&\n      a)\n    b;\n", "  if (a)\n    b;\n"},
      {"  if (PG_HAS_FITS)\n    a;\n  b;\n", "  a;\n  b;\n"},
      {"  /* Why. */\n  if (PG_HAS_STACK && a &&\n      b) {\n    c;\n  }\n  d;\n", "  d;\n"},
      {"  if (PG_HAS_STACK && a)\n    b;\n  else\n    c;\n}\n", "  c;\n}\n"},
      {"  if (PG_HAS_STACK && a) {\n    b;\n  } else {\n    c;\n  }\n  d;\n", "  c;\n  d;\n"},
      {"  if (PG_HAS_STACK && a) {\n    b;\n  } else if (c) {\n    d;\n  }\n",
       "  if (c) {\n    d;\n  }\n"},
      {"  if (a) {\n    b;\n  } else if (PG_HAS_STACK && c) {\n    d;\n  }\n",
       "  if (a) {\n    b;\n  }\n"},
      {"  if (a)\n    b;\n  else if (PG_HAS_STACK && c)\n    d;\n  else\n    e;\n",
       "  if (a)\n    b;\n  else\n    e;\n"},
      {"  {\n    if (PG_HAS_STACK && a)\n      b;\n  } else {\n", "  {\n  } else {\n"},
  };
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
    check_specialized(cases[k][0], cases[k][1]);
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
      cmocka_unit_test(a_module_under_an_absent_trait_is_left_out),
      cmocka_unit_test(sections_are_decided),
      cmocka_unit_test(statements_are_decided),
      cmocka_unit_test(layout_aligns_remarks_and_breaks_lists),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
