/* Columns of words or codes, and rows that are dropped for a missing value. */
#include "base/memory.h"
#include "read/expect.h"
#include "support/check.h"

static const read_options model = {.response = "y", .indicators = true};
static const read_options dropping = {.response = "y", .indicators = true, .drop_missing = true};

static void words_become_indicators(void **state) {
  (void)state;
  expect_dataset(BYTES("g,a,y\nwest,1,5\n\"New  York\",2,6\n west ,3,7\nNew York,4,9\nÉvry,5,8\n"),
                 model,
                 "g=New York: 0 1 0 1 0 | g=west: 1 0 1 0 0 | g=Évry: 0 0 0 0 1 | a: 1 2 3 4 5 => "
                 "y: 5 6 7 9 8",
                 "g becomes an indicator for each of New York, west, Évry");
  expect_dataset(BYTES("F,1\nM,2\nF,4\n"), (read_options){.indicators = true},
                 "column 1=F: 1 0 1 | column 1=M: 0 1 0 | column 2: 1 2 4", "column 1 becomes");
  expect_dataset(BYTES("g,y\nb,1\nB,2\nb,4\n"), model, "g=B: 0 1 0 | g=b: 1 0 1 => y: 1 2 4",
                 "\"B\" and \"b\" count as two");
  expect_dataset(BYTES("g,y\nu,1\nu.,2\nu,4\n"), model, "g=u: 1 0 1 | g=u.: 0 1 0 => y: 1 2 4",
                 "only one row has \"u.\"");
}

static void beside_an_intercept_two_words_are_one_column(void **state) {
  (void)state;
  read_options options = model;
  options.has_intercept = true;
  expect_dataset(BYTES("g,y\nQ2,1\nQ1,2\nQ2,4\n"), options, "g=Q2: 1 0 1 => y: 1 2 4",
                 "g becomes 1 for Q2, and 0 for Q1");
}

static void codes_are_ordered_as_numbers(void **state) {
  (void)state;
  read_options options = model;
  options.categorical = "g";
  expect_dataset(BYTES("g,y\n10,1\n2,2\n2.0,4\n5+,3\n007,5\n"), options,
                 "g=2: 0 1 1 0 0 | g=007: 0 0 0 0 1 | g=10: 1 0 0 0 0 | g=5+: 0 0 0 1 0 => "
                 "y: 1 2 4 3 5",
                 "each of 2, 007, 10, 5+");
  expect_refusal(BYTES("g,y\n1,1\nNA,2\n"), options, "row 3, column 1 (g): \"NA\" is a missing");
  options.categorical = "y";
  expect_refusal(BYTES("g,y\n1,1\n"), options, "column 2, which is not a part of A");
}

static void a_slip_makes_no_categories(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"a,y\n1,1\nl,2\n1,3\n", "row 3, column 1 (a): \"l\" is not a number"},
      {"a,y\nlost,1\nlost,2\n1,3\n", "row 2, column 1 (a): \"lost\" is not a number, but row 4"},
      {"a,y\nu,1\nv,2\nu,3\nv,4\n7,NA\n", "\"u\" is not a number, but row 6"},
      {"a,y\n5%,1\n5%,2\n6%,3\n6%,4\n", "\"5%\" is not a number"},
      {"a,y\n$5,1\n$5,2\n$6,3\n$6,4\n", "pass --categorical 1"},
      {"a,y\n€5,1\n€5,2\n€6,3\n€6,4\n", "\"€5\" is not a number"},
      {"a,y\n2024-01-01,1\n2024-01-01,2\n2024-01-02,3\n", "\"2024-01-01\" is not a number"},
      {"a,y\nann,1\nbob,2\ncy,3\n", "most rows have a word of their own there; to leave"},
      {"a,y\nunknown,1\nunknown,2\n", "every row has that word there"},
      {"a,y\n1,u\n2,v\n3,u\n", "name one with --positive"}};
  for (size_t k = 0; k < COUNT_OF(cases); k++) {
    expect_refusal(span_of(cases[k][0]), model, cases[k][1]);
    expect_refusal(span_of(cases[k][0]), dropping, cases[k][1]);
  }
  expect_refusal(BYTES("g,y\nu,1\n,2\nv,3\nu,4\n"), model,
                 "row 3, column 1 (g): the cell is empty");
}

static void the_whole_column_is_judged(void **state) {
  (void)state;
  text late = {0}, many = {0};
  text_add(&late, "a,y\n");
  text_add(&many, "a,y\n");
  for (int i = 0; i < 1000; i++) {
    text_format(&late, "%s,%d\n", i == 999 ? "3" : "lost", i);
    text_format(&many, "w%d,%d\n", i % 101, i);
  }
  expect_refusal(span_of(late.chars), model, "but row 1001 has one");
  expect_refusal(span_of(many.chars), model, "too many words");
  text_free(&late);
  text_free(&many);
}

static void incomplete_rows_are_dropped_and_counted(void **state) {
  (void)state;
  span file = BYTES("a,b,y\n,,\nNA,1,2\n1,2,3\n,,4\n,,\n4,5,7\n6,7,\n,,\n");
  expect_dataset(file, dropping, "a: 1 4 | b: 2 5 => y: 3 7",
                 "dropped 6 of 8 rows for missing values: 2 in column 1 (a), 1 in column 2 (b), "
                 "1 in column 3 (y)");
  expect_refusal(file, model, "--drop-missing leaves such rows out");
  expect_dataset(BYTES("a,y\r\n1,2\r\n,\r\n,\r\n"), dropping, "a: 1 => y: 2", "padding");
  expect_refusal(BYTES("a,y\nNA,1\n,2\n"), dropping, "no row is left");
  expect_refusal(BYTES("a,y\n1,1\ninf,2\n"), dropping, "not a finite number");
  expect_refusal(BYTES("a,b,y\n1,1,1\n2,2\n3,3,3\n"), dropping, "the row has 2 cells");
}

static void only_the_columns_in_use_drop_a_row(void **state) {
  (void)state;
  read_options options = dropping;
  options.ignore = "b";
  expect_dataset(BYTES("a,b,y\n1,NA,2\n3,,5\n"), options, "a: 1 3 => y: 2 5", NULL);
  options.sides = &(side_request){.vector = "w", .column = "b"};
  options.side_count = 1;
  expect_dataset(BYTES("a,b,y\n1,NA,2\n3,1,5\n"), options, "a: 3 => y: 5", "1 in column 2 (b)");
}

static void a_category_goes_with_its_last_row(void **state) {
  (void)state;
  expect_dataset(BYTES("g,y\nrare,NA\nu,1\nv,2\nu,4\n"), dropping,
                 "g=u: 1 0 1 | g=v: 0 1 0 => y: 1 2 4", "dropped 1 of 4");
}

static void a_row_of_totals_is_seen_past_its_word(void **state) {
  (void)state;
  expect_dataset(BYTES("g,a,y\nu,1,1\nu,2,2\nu,4,3\nall,7,6\n"), model,
                 "g=all: 0 0 0 1 | g=u: 1 1 1 0 | a: 1 2 4 7 => y: 1 2 3 6", "row 5 is the sum");
}

static void a_table_of_words_may_have_no_header(void **state) {
  (void)state;
  span file = BYTES("u,p,yes\nv,q,no\nu,p,no\nv,q,yes\nu,p,no\n");
  read_options options = {.response = "3", .ignore = "2", .positive = "no", .indicators = true};
  expect_dataset(file, options, "u=u: 0 1 0 1 | u=v: 1 0 1 0 => yes: 1 1 0 1", "--header none");
  options.header = NO_HEADER;
  expect_dataset(file, options,
                 "column 1=u: 1 0 1 0 1 | column 1=v: 0 1 0 1 0 => column 3: 0 1 1 0 1", "becomes");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(words_become_indicators),
                                     cmocka_unit_test(beside_an_intercept_two_words_are_one_column),
                                     cmocka_unit_test(codes_are_ordered_as_numbers),
                                     cmocka_unit_test(a_slip_makes_no_categories),
                                     cmocka_unit_test(the_whole_column_is_judged),
                                     cmocka_unit_test(incomplete_rows_are_dropped_and_counted),
                                     cmocka_unit_test(only_the_columns_in_use_drop_a_row),
                                     cmocka_unit_test(a_category_goes_with_its_last_row),
                                     cmocka_unit_test(a_table_of_words_may_have_no_header),
                                     cmocka_unit_test(a_row_of_totals_is_seen_past_its_word)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
