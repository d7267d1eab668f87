#include "base/memory.h"
#include "read/expect.h"
#include "support/check.h"

static const read_options whole = {0}, with_y = {.response = "y"}, vector = {.vector = true};

static const char clean[] = "a: 1.5 -3 | b: 2 4000.25 => y: 5 6";

static void every_dialect_reads_as_the_clean_file(void **state) {
  (void)state;
  static const char *const files[] = {
      "a,b,y\n1.5,2,5\n-3,4000.25,6\n",
      "a,b,y\r\n1.5,2,5\r\n-3,4000.25,6",
      "a,b,y\r1.5,2,5\r-3,4000.25,6\r\x1a",
      "\ufeffa,b,y\n1.5,2,5\n-3,4000.25,6\n",
      "a\tb\ty\n1.5\t2\t5\n-3\t4000.25\t6\n",
      "a\tb\ty\n1,5\t2\t5\n-3\t4000,25\t6\n",
      "a;b;y\n1,5;2;5\n-3;4000,25;6\n",
      "a;b;y\n1.5;2;5\n-3;4000.25;6\n",
      "sep=;\na;b;y\n1,5;2;5\n-3;4.000,25;6\n",
      "a|b|y\n1.5|2|5\n-3|4000.25|6\n",
      "  a    b  y\n1.5    2  5\n -3 4000.25 6 \n",
      "\"a\",\"b\",\"y\"\n\"1.5\",\"2\",\"5\"\n\"-3\",\"4,000.25\",\"6\"\n",
      "a,b,y\n\"1,5\",2,5\n-3,\"4000,25\",6\n",
      " a , b , y \n 1.5 ,\u00a02, 5\n\u22123, \"4000.25\" ,6\n",
      "\n\na,b,y\n\n1.5,2,5\n\t\n  \n-3,4000.25,6\n\n",
      "a,b,y,\n1.5,2,5,\n-3,4000.25,6,\n",
      ",a,,b,y\n,1.5,,2,5\n,-3,,4000.25,6\n",
      "# made by hand\n# a,b,y\n1.5,2,5\n# checked\n-3,4000.25,6\n",
      "y,a,b\n5,1.5,2\n6,-3,4000.25\n"};
  for (size_t k = 0; k < COUNT_OF(files); k++)
    expect_dataset(span_of(files[k]), with_y, clean, NULL);
}

static void titles_are_skipped_with_a_note(void **state) {
  (void)state;
  static const char *const titles[] = {"Plant data\n", "Plant data,,\n,,\n", "Plant data, 1965\n\n",
                                       "\"Big\" data; final\nSource:,plant\n",
                                       "Plant, north, final\n\n"};
  for (size_t k = 0; k < COUNT_OF(titles); k++) {
    text file = {0};
    text_format(&file, "%sa,b,y\n1.5,2,5\n-3,4000.25,6\n", titles[k]);
    expect_dataset(span_of(file.chars), with_y, clean, "of title");
    expect_dataset(span_of(file.chars), whole, "a: 1.5 -3 | b: 2 4000.25 | y: 5 6", "of title");
    text_free(&file);
  }
  expect_dataset(BYTES("Plant data\n1,2,3\n4,5,6\n"), whole, "1 4 | 2 5 | 3 6", "Plant data");
  expect_dataset(BYTES("Sales 2020 to 2024\nmy value\n1\n2\n"), vector, "my value: 1 2", "Sales");
}

static void encodings_give_the_same_names(void **state) {
  (void)state;
  const char *named = "é: 1 | €: 2";
  expect_dataset(BYTES("\xff\xfe\xe9\0,\0\xac\x20\n\0001\0,\0002\0"), whole, named, NULL);
  expect_dataset(BYTES("\xfe\xff\0\xe9\0,\x20\xac\0\n\0001\0,\0002"), whole, named, NULL);
  expect_dataset(BYTES("\xe9\0,\0\xac\x20\n\0001\0,\0002\0"), whole, named, NULL);
  expect_dataset(BYTES("\xff\xfe\0\0007\0\0\0"), whole, "7", NULL);
  expect_dataset(BYTES("\xe9,\x80\n1,2\n"), whole, named, "Windows-1252");
  expect_dataset(BYTES("\xe9,\xff\n1,2\n"), (read_options){.encoding = "windows-1251"},
                 "й: 1 | я: 2", NULL);
  expect_dataset(BYTES("x,c\n1,no\n2,yes"),
                 (read_options){.encoding = "CP1258", .response = "c", .positive = "yes"},
                 "x: 1 2 => c: 0 1", NULL);
  expect_dataset(BYTES("x,c\n1,\xec\xe0\n2,\xeb\xef"),
                 (read_options){.encoding = "CP1255", .response = "c", .positive = "\u05db\u05df"},
                 "x: 1 2 => c: 0 1", NULL);
  expect_refusal(BYTES("a\n1\n"), (read_options){.encoding = "klingon"}, "no encoding \"klingon\"");
  expect_refusal(BYTES("\xef\xbb\xbf"
                       "a\n\xe9\n"),
                 whole, "in:2: this line is not valid UTF-8");
  expect_refusal(BYTES("\xff\xfe"
                       "1\0\n\0002"),
                 whole, "in:2: this line is not valid UTF-16LE");
  expect_refusal(BYTES("1,2\n3,4\0005\n"), whole, "in:2: there is a zero byte");
  expect_refusal(BYTES("PK\x03\x04rest"), whole, "save or unpack it as CSV");
}

static void names_are_unquoted_and_printable(void **state) {
  (void)state;
  expect_dataset(BYTES("\"a, \"\"b\"\"\",\"two\r\nlines\",\033[31mred\n1,2,3\n"), whole,
                 "a, \"b\": 1 | two lines: 2 |  [31mred: 3", NULL);
  expect_dataset(BYTES("y,900,902\n1,2,3\n"), with_y, "900: 2 | 902: 3 => y: 1", NULL);
  expect_dataset(BYTES(",a,y\n0,1,2\n1,3,4\n"), with_y, "a: 1 3 => y: 2 4", "row labels");
}

static void a_bad_cell_is_named_with_its_place(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {"a,b\n1,2\n\n3,\n", "in: row 4, column 2 (b): the cell is empty"},
      {"a,b\n1,\n3,\n", "in: row 2, column 2 (b): the cell is empty"},
      {"1,2\n3,x\n", "in: row 2, column 2: \"x\" is not a number"},
      {"1,2x,3\n4,5,6\n", "row 1, column 2: \"2x\" is not a number; if this row is the header"},
      {"NaN,NA\n1,2\n", "row 1, column 1: \"NaN\" is a missing value"},
      {"1,2\n#N/A,3\n", "row 2, column 1: \"#N/A\" is a missing value"},
      {"1,1e999\n", "row 1, column 2: \"1e999\" is not a finite number"},
      {"a,b,c\nkg,m,s\n1,2,3\n", "row 2, column 1 (a): \"kg\" is not a number"},
      {"a,b\n1,2\na,b\n3,4\n", "row 3, column 1 (a): \"a\" is not a number"},
      {"1,2,3\n4,5\n6,7,8\n", "row 2, column 3: the row has 2 cells, but the other rows have 3"},
      {"4,5\n1,2,3\n6,7,8\n", "row 1, column 3: the row has 2 cells"},
      {"a,b\n1,2\n3,4,5\n6,7\n", "row 3, column 3: the row has 3 cells, but the header has 2"},
      {"a,b\n1,5,2,5\n3,5,4,5\n", "row 1 has 2 cells, but the rows under it have 4"},
      {"a,b,c\n1,2\n3,4\n", "row 1 has 3 cells, but the rows under it have 2"},
      {"a,,b\n1,,2\n3,9,4\n", "row 3, column 2: \"9\" stands in a column that has no name"},
      {"1,\"2\n3,4\n", "row 1, column 2: \"\"2\" is not a number"},
      {"1,5;2,5\n3.5;4,5\n",
       "row 2, column 1: \"3.5\" is not a number where the decimal mark is a comma"},
      {"a\n1+2i\n3-1e-05i\n1\n", "complex numbers"},
      {" (1.5e+00-2.0e+00j)\n (2.5e+00+0.0e+00j)\n", "complex numbers"},
      {"a,b\n", "in: the file has no rows of numbers"},
      {" \n\n", "in: the file has no data"}};
  for (size_t k = 0; k < COUNT_OF(cases); k++)
    expect_refusal(span_of(cases[k][0]), whole, cases[k][1]);
}

static void an_ambiguous_mark_needs_an_option(void **state) {
  (void)state;
  const read_options point = {.decimal = '.'}, comma = {.decimal = ','};
  expect_refusal(BYTES("1.234;5\n"), whole, "row 1, column 1: \"1.234\" is ambiguous");
  expect_dataset(BYTES("1.234;5\n"), point, "1.234 | 5", NULL);
  expect_dataset(BYTES("1.234;5\n"), comma, "1234 | 5", NULL);
  expect_dataset(BYTES("1.234,5\n7,8.125\n"), comma, "1.234 7 | 5 8.125", NULL);
  expect_dataset(BYTES("1.234;5.5\n"), comma, "1.234 | 5.5", NULL);
  expect_refusal(BYTES("1.234\n5\n"), (read_options){.vector = true, .likely_commas = true},
                 "is ambiguous");
  expect_refusal(BYTES("1,234\t5\n"), whole, "\"1,234\" is ambiguous");
  expect_dataset(BYTES("1,234;5\n"), whole, "1.234 | 5", NULL);
  expect_dataset(BYTES("1.234;5.678,5\n"), whole, "1234 | 5678.5", NULL);
  expect_refusal(BYTES("x\n1,5\n2,5\n"), whole,
                 "row 2, column 1: \"1,5\" may be one number or two");
  expect_dataset(BYTES("x\n1,5\n2,5\n"), comma, "x: 1.5 2.5", NULL);
  expect_dataset(BYTES("1,5\n2,5\n"), whole, "1 2 | 5 5", "read as two numbers");
}

static void a_header_of_numbers_needs_an_option(void **state) {
  (void)state;
  expect_dataset(BYTES("0,1\n5,6\n"), whole, "0 5 | 1 6", "pass --header 1");
  expect_dataset(BYTES("0,1\n5,6\n"), (read_options){.header = 1}, "0: 5 | 1: 6", NULL);
  expect_dataset(BYTES("7,8\n0,1\n5,6\n"), (read_options){.header = 2}, "0: 5 | 1: 6", NULL);
  expect_dataset(BYTES("One, two\n1,2,3\n"), (read_options){.header = NO_HEADER}, "1 | 2 | 3",
                 NULL);
  expect_refusal(BYTES("a,b\n1,2\n"), (read_options){.header = NO_HEADER}, "\"a\" is not a number");
  expect_refusal(BYTES("a,b\n\n1,2\n"), (read_options){.header = 2}, "row 2, which is empty");
}

static void a_vector_is_a_row_or_a_column(void **state) {
  (void)state;
  expect_dataset(BYTES("1\n2\n3\n"), vector, "1 2 3", NULL);
  expect_dataset(BYTES("1,2,3\n"), vector, "1 2 3", NULL);
  expect_dataset(BYTES("y\n1,5\n2,5\n"), vector, "y: 1.5 2.5", "decimal marks");
  expect_dataset(BYTES("1,5\n2\n"), vector, "1.5 2", "decimal marks");
  expect_dataset(BYTES("1,5\n2,5\n"), (read_options){.vector = true, .likely_commas = true},
                 "1.5 2.5", "decimal marks");
  expect_refusal(BYTES("0,42\n1,37\n"), vector, "2 rows of 2; if it has decimal commas");
}

static void columns_are_chosen_by_name_or_number(void **state) {
  (void)state;
  span file = BYTES("id,\"a, b\",c,Y\nann,1,2,yes\nbob,3,4,no\n");
  expect_dataset(file, (read_options){.response = "c", .ignore = "id, 4"}, "a, b: 1 3 => c: 2 4",
                 NULL);
  expect_dataset(file, (read_options){.response = "y", .columns = "a, b,c", .positive = "no"},
                 "a, b: 1 3 | c: 2 4 => Y: 0 1", NULL);
  expect_dataset(BYTES("1,2,3\n"), (read_options){.response = "1"},
                 "column 2: 2 | column 3: 3 => column 1: 1", NULL);
  expect_refusal(file, with_y,
                 "row 2, column 1 (id): \"ann\" is not a number; to leave the column out");
  expect_refusal(file, (read_options){.response = "y", .ignore = "id"}, "name one with --positive");
  expect_refusal(file, (read_options){.response = "z"},
                 "no column \"z\"; the header has \"id\", \"a, b\"");
  expect_refusal(BYTES("1,2\n"), (read_options){.response = "0"}, "a number from 1 to 2");
  expect_refusal(BYTES("y,a,y\n1,2,3\n"), with_y, "columns 1 and 3 are both called \"y\"");
  expect_refusal(BYTES("y\n1\n"), with_y, "no column is left");
  expect_refusal(BYTES("a,y\n1,no\n2,NA\n"), (read_options){.response = "y", .positive = "no"},
                 "missing value");
}

static void doubtful_rows_are_pointed_out(void **state) {
  (void)state;
  expect_dataset(BYTES("a,y\n1,2\n# 3,4\n"), with_y, "a: 1 => y: 2", "row 3 starts with");
  expect_dataset(BYTES("a,y\n1,4\n2,5\n3,7\n6,16\n"), with_y, "a: 1 2 3 6 => y: 4 5 7 16",
                 "row 5 is the sum");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_dialect_reads_as_the_clean_file),
                                     cmocka_unit_test(titles_are_skipped_with_a_note),
                                     cmocka_unit_test(encodings_give_the_same_names),
                                     cmocka_unit_test(names_are_unquoted_and_printable),
                                     cmocka_unit_test(a_bad_cell_is_named_with_its_place),
                                     cmocka_unit_test(an_ambiguous_mark_needs_an_option),
                                     cmocka_unit_test(a_header_of_numbers_needs_an_option),
                                     cmocka_unit_test(a_vector_is_a_row_or_a_column),
                                     cmocka_unit_test(columns_are_chosen_by_name_or_number),
                                     cmocka_unit_test(doubtful_rows_are_pointed_out)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
