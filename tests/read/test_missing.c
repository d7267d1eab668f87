/* A missing value is refused at its row, however it is spelt and wherever it stands. */
#include "base/memory.h"
#include "read/expect.h"
#include "support/check.h"

static const read_options whole = {0}, with_y = {.response = "y"}, vector = {.vector = true};

/* A table of three rows, in which each @ is a value. */
typedef struct form {
  const char *header, *rows[3];
  read_options options;
} form;

/* Each value is 1.0, but for those of one row. */
static void add_rows(text *out, const form *table, size_t spoilt, const char *spelling) {
  for (size_t i = 0; i < COUNT_OF(table->rows); i++) {
    for (const char *at = table->rows[i]; *at; at++)
      if (*at == '@')
        text_add(out, i == spoilt ? spelling : "1.0");
      else
        text_add_bytes(out, at, 1);
    text_add(out, "\n");
  }
}

static void expect_each_row_refused(const form *table, const char *spelling) {
  for (size_t i = 0; i < COUNT_OF(table->rows); i++) {
    text file = {0}, place = {0};
    text_add(&file, table->header);
    text_format(&place, "in: row %zu", i + 1 + (file.length > 0));
    add_rows(&file, table, i, spelling);
    expect_refusal(span_of(file.chars), table->options, place.chars);
    text_free(&file);
    text_free(&place);
  }
}

static void every_spelling_is_refused_in_every_row(void **state) {
  (void)state;
  static const char *const spellings[] = {
      "\"\"", "NA", "\"NA\"", "NaN", "nan",  "-nan", "<NA>",    "None",    "null", "NULL",   ".",
      "?",    "-",  "--",     "N/A", "#N/A", "NaT",  "#DIV/0!", "missing", "\\N",  "-1.#IND"};
  static const form tables[] = {
      {"", {"@", "@", "@"}, {.vector = true}},
      {"y\n", {"@", "@", "@"}, {.vector = true}},
      {"x\n", {"@", "@", "@"}, {0}},
      {"", {"@,@", "@,@", "@,@"}, {0}},
      {"", {"@,2", "@,3", "@,4"}, {0}},
      {"", {"2\t@", "3\t@", "4\t@"}, {0}},
      {"", {"@ @ @", "@ @ @", "@ @ @"}, {0}},
      {"x;y\n", {"@;@", "@;@", "@;@"}, {.response = "y"}},
      {",0\n", {"0,@", "1,@", "2,@"}, {.vector = true}},
      {",y\n", {"ann,@", "bob,@", "cy,@"}, {.vector = true}},
      {"id,x\n", {"ann,@", "bob,@", "cy,@"}, {.ignore = "id"}},
      {"", {"ann,@,@", "bob,@,@", "cy,@,@"}, {.ignore = "1"}},
      {"", {"@,@,no", "@,@,yes", "@,@,no"}, {.response = "3", .positive = "yes"}},
      {"\"x\" \"z\"\n", {"\"ann\" @ @", "\"bob\" @ @", "\"cy\" @ @"}, {0}}};
  for (size_t t = 0; t < COUNT_OF(tables); t++)
    for (size_t k = 0; k < COUNT_OF(spellings); k++)
      expect_each_row_refused(&tables[t], spellings[k]);
}

static void empty_cells_are_refused_in_every_row(void **state) {
  (void)state;
  static const form tables[] = {{"", {"@,@", "@,@", "@,@"}, {0}},
                                {"", {"@\t@", "@\t@", "@\t@"}, {0}},
                                {"", {"@ @", "@ @", "@ @"}, {0}},
                                {"", {"2,@", "3,@", "4,@"}, {0}},
                                {"x,z\n", {"@,@", "@,@", "@,@"}, {0}},
                                {"x;y\n", {"@;@", "@;@", "@;@"}, {.response = "y"}},
                                {",0,1\n", {"0,@,@", "1,@,@", "2,@,@"}, {0}},
                                {",y\n", {"ann,@", "bob,@", "cy,@"}, {.vector = true}},
                                {"", {"ann,@,@", "bob,@,@", "cy,@,@"}, {.ignore = "1"}}};
  for (size_t t = 0; t < COUNT_OF(tables); t++)
    expect_each_row_refused(&tables[t], "");
}

static void a_gap_is_not_taken_for_anything_else(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"x\n1\n\n2\n3\n", "row 3, column 1: the cell is empty"},
      {"\n1\n\n2\n", "row 3, column 1: the cell is empty"},
      {"x,z\n,\n# checked\n1,2\n", "row 2: every value is missing"},
      {"x,z\r\n1.0,2.5\r\n,\r\n,\r\n", "row 3: every value is missing"},
      {"x,z\nlost,lost\n1,2\n", "row 2, column 1 (x): \"lost\" is not a number"},
      {"x,z,w\n1,2,\n3,4,\n", "row 2, column 3 (w): the cell is empty"},
      {"x,z,w\nNA,NA,\n3,4,\n5,6,\n", "row 2, column 1 (x): \"NA\" is a missing value"},
      {",0,1\n0,1.5,\n1,2.5,\n", "row 2, column 3 (1): the cell is empty"},
      {"\"x\"\t\"z\"\n\"1\"\t5\t\n\"2\"\t7\t\n", "row 2, column 3 (z): the cell is empty"},
      {"1,2,\n3,4,\n5,6,7\n", "row 1, column 3: the cell is empty, although row 3 has a value"},
      {",0,1\n35,1,0\n42,0,0\n", "row 1, column 1: the cell is empty"},
      {",0\n1.5,1\n2.5,0\n", "row 1, column 1: the cell is empty"},
      {",a,a\n,x,z\n0,,\n1,3,4\n", "row 3, column 2 (a_x): the cell is empty"},
      {",a,a\n,x,z\nann,,\nbob,3,4\n", "row 3, column 2 (a_x): the cell is empty"},
      {"nan 1:2\n1 1:3\n", "in:1: the label \"nan\" is a missing value"},
      {"1 1:2\n 1:3\n", "in:2: the row has no label"},
      {"%%MatrixMarket matrix coordinate real general\n2 2 1\n2 1 1e308\n",
       "row 2, column 1: \"1e308\" is how R writes a missing"}};
  for (size_t k = 0; k < COUNT_OF(cases); k++)
    expect_refusal(span_of(cases[k][0]), whole, cases[k][1]);
  expect_refusal(BYTES("\"x\"\n1,5\nNA\n2,5\n"), vector, "row 3, column 1 (x): \"NA\" is a");
  expect_refusal(BYTES("1 2 3 4 5\n6 NA\n"), vector, "row 2, column 2: \"NA\" is a missing");
  expect_refusal(BYTES("1 2 3 4 5\n6 7\n1 2 3 4 5\n"), vector, "row 2 has fewer than the 5");
  expect_refusal(BYTES("x,y\r\n1,2\r\n,\r\n3,4\r\n"), with_y, "row 3: every value is missing");
}

static void what_is_passed_over_gets_a_note(void **state) {
  (void)state;
  expect_dataset(BYTES("x;y\r\n1;2\r\n;\r\n"), with_y, "x: 1 => y: 2", "from row 3 on");
  expect_dataset(BYTES("x,y\n1,2\n,\n,\n"), with_y, "x: 1 => y: 2", "from row 3 on");
  expect_dataset(BYTES(",\nx,y\n1,2\n,\n"), with_y, "x: 1 => y: 2", "from row 4 on");
  expect_dataset(BYTES("1,2.5\n,\n,\n"), whole, "1 | 2.5", "from row 2 on");
  expect_dataset(BYTES("1 2.5\n \n"), whole, "1 | 2.5", "from row 2 on");
  expect_dataset(BYTES("1,2,\n3,4,\n"), whole, "1 3 | 2 4", "column 3 has no name and no values");
  expect_dataset(BYTES("Title,,\n,,\nann,1,2\n"), (read_options){.ignore = "1"},
                 "column 2: 1 | column 3: 2", "of title");
  expect_dataset(BYTES("\n1\n2\n"), whole, "1 2", "row 1 is empty");
  expect_dataset(BYTES("1\n2\n\n"), whole, "1 2", "row 3 is empty");
  expect_dataset(BYTES("1\n\n2\n\n3\n"), whole, "1 2 3", "row 2 is empty");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_spelling_is_refused_in_every_row),
                                     cmocka_unit_test(empty_cells_are_refused_in_every_row),
                                     cmocka_unit_test(a_gap_is_not_taken_for_anything_else),
                                     cmocka_unit_test(what_is_passed_over_gets_a_note)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
