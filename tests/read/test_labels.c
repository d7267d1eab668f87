/* The row labels and the headers of R and pandas, and the tables that only look like theirs. */
#include "base/memory.h"
#include "read/expect.h"
#include "support/check.h"

static const read_options whole = {0}, with_y = {.response = "y"}, vector = {.vector = true};

static void a_header_one_cell_short_means_row_names(void **state) {
  (void)state;
  static const char *const files[] = {"\"x\" \"y\"\n\"1\" 3 2\n\"2\" 1.5 7\n",
                                      "\"x\" \"y\"\n\"Fiat 128\" 3 2\n\"Merc, 230\" 1.5 7\n",
                                      "\"x\",\"y\"\n\"17\",3,2\n\"4\",1.5,7\n",
                                      "\"x\" \"y\"\n\"1\" 3 2\n\"2\" 1,5 7\n",
                                      "x\ty\n17\t3\t2\n4\t1.5\t7\n",
                                      "\"x\" \"y\"\n\"1\" 3 2\n\"1.1\" 1.5 7\n",
                                      "x,y\n0,3,2\n1,1.5,7\n",
                                      "Harvest\nx y\nann 3 2\nbob 1.5 7\n"};
  for (size_t k = 0; k < COUNT_OF(files); k++) {
    expect_dataset(span_of(files[k]), whole, "x: 3 1.5 | y: 2 7", "row labels");
    expect_dataset(span_of(files[k]), with_y, "x: 3 1.5 => y: 2 7", "row labels");
  }
  expect_dataset(BYTES("\"x\"\n\"1\" 3\n\"2\" 1.5\n"), whole, "x: 3 1.5", "row labels");
  expect_dataset(BYTES("\"a \\\"b\\\"\"\n\"1\" 3\n"), whole, "a \"b\": 3", "row labels");
  expect_dataset(BYTES("x\n1 3\n2 1.5\n"), vector, "x: 3 1.5", "row labels");
  expect_dataset(BYTES("\"7\" \"5\"\n\"1\" 3 2\n\"2\" 1 7\n"), whole, "7: 3 1 | 5: 2 7", "labels");
  expect_dataset(BYTES("\"1\" 3 2\n\"2\" 1.5 7\n"), whole, "column 2: 3 1.5 | column 3: 2 7",
                 "row labels");
}

static void other_short_headers_need_an_option(void **state) {
  (void)state;
  span file = BYTES("x,y\n17,3,2\n4,1,7\n");
  expect_refusal(file, whole, "if they start with row names, pass --header 1");
  expect_dataset(file, (read_options){.header = 1}, "x: 3 1 | y: 2 7", "row labels");
  expect_dataset(file, (read_options){.header = NO_HEADER}, "17 4 | 3 1 | 2 7", NULL);
  expect_refusal(BYTES("Plant data\n1.5 3 2\n2.5 1 7\n"), whole, "row 1 has 2 cells");
  expect_dataset(BYTES("Results\n1,3,\n2,5,\n"), whole, "1 2 | 3 5", "of title");
  expect_dataset(BYTES("Results\n1;3\n2;5\n"), whole, "1 2 | 3 5", "of title");
  expect_dataset(BYTES("Results\n\n1 3\n2 5\n"), whole, "1 2 | 3 5", "of title");
  expect_dataset(BYTES("Results\n4 3\n2 5\n"), whole, "4 2 | 3 5", "of title");
}

static void blanks_may_part_numbers_with_decimal_commas(void **state) {
  (void)state;
  expect_dataset(BYTES("1,5 410,2\n2,2 455,8\n"), whole, "1.5 2.2 | 410.2 455.8", "between blanks");
  expect_dataset(BYTES("1,5 410,2\n2 455,8\n"), (read_options){.decimal = ','},
                 "1.5 2 | 410.2 455.8", NULL);
  expect_dataset(BYTES("\"x, mg\" \"y\"\n1 410,2\n2 455,8\n"), with_y,
                 "x, mg: 1 2 => y: 410.2 455.8", "between blanks");
  expect_dataset(BYTES("\"x\"\n\"1\" 410,2\n\"2\" 5,8\n"), vector, "x: 410.2 5.8", "row labels");
  expect_dataset(BYTES("id x\nann 1,5\nbob 2,5\n"), (read_options){.ignore = "id"}, "x: 1.5 2.5",
                 "between blanks");
  expect_refusal(BYTES("1,5 410,2\n2,2 NA\n3,5 1,5\n"), whole, "row 2, column 2: \"NA\"");
}

static void commas_still_part_cells_with_blanks_in_them(void **state) {
  (void)state;
  expect_dataset(BYTES("a,b,c\n1,5 410,2\n"), whole, "a: 1 | b: 5410 | c: 2", NULL);
  expect_dataset(BYTES("1,5 410,2\n2,300,4\n"), whole, "1 2 | 5410 300 | 2 4", NULL);
  expect_dataset(BYTES("1,5 410,2\n"), (read_options){.delimiter = ','}, "1 | 5410 | 2", NULL);
  expect_dataset(BYTES("1 ,5\n2 ,7\n"), whole, "1 2 | 5 7", NULL);
  expect_dataset(BYTES("Item 1,5\nItem 2,7\n"), (read_options){.ignore = "1"}, "column 2: 5 7",
                 NULL);
  expect_dataset(BYTES("y\n1 410,2\n2 455,8\n"), vector, "y: 1410.2 2455.8", "decimal marks");
}

static void numbers_may_name_the_columns(void **state) {
  (void)state;
  static const char *const files[] = {
      ",0,1\n0,3.0,2.0\n1,1.5,7.0\n",      ",0,1\n0,3,2\n1,1.5,7\n",
      ",0,1\n17,3.0,2.0\n4,1.5,7.0\n",     ",0,1\n2024-01-01,3,2\n2024-01-02,1.5,7\n",
      ",,0,1\n5,0,3.0,2.0\n5,1,1.5,7.0\n", ",Unnamed: 0,0,1\n0,0,3.0,2.0\n1,1,1.5,7.0\n",
      " 0 1\n0 3.0 2.0\n1 1.5 7.0\n",      "0,1\n3.0,2.0\n1.5,7.0\n",
      "\"0\",\"1\"\n3,2\n1.5,7\n"};
  for (size_t k = 0; k < COUNT_OF(files); k++)
    expect_dataset(span_of(files[k]), whole, "0: 3 1.5 | 1: 2 7", "taken for");
  expect_dataset(BYTES("day,0\n2024-01-01,7.0\n2024-01-02,1.5\n"), vector, "0: 7 1.5", "labels");
  expect_dataset(BYTES(",0\n17,1\n4,0\n"), vector, "0: 1 0", "row labels");
  expect_dataset(BYTES(",0\n0,7\n1,3\n"), (read_options){.vector = true, .likely_commas = true},
                 "0: 7 3", "row labels");
  expect_dataset(BYTES(",2019,2020\n0,1,2\n1,3,4\n2,5,6\n"), whole, "2019: 1 3 5 | 2020: 2 4 6",
                 "row labels");
  expect_dataset(BYTES("0,1,2\n0.5,1.5,2.5\n"), whole, "0 0.5 | 1 1.5 | 2 2.5", "pass --header 1");
  expect_dataset(BYTES("0\n7.0\n"), vector, "0 7", "pass --header 1");
}

static void every_column_of_labels_is_left_out(void **state) {
  (void)state;
  static const char *const files[] = {",,x,y\n0,0,3,2\n0,1,1,7\n",
                                      ",,,,x,y\na,0,5,0,3,2\na,0,5,1,1,7\n",
                                      ",Unnamed: 0,x,y\n0,0,3,2\n1,1,1,7\n",
                                      "Unnamed: 0.1,Unnamed: 0,x,y\n0,0,3,2\n1,1,1,7\n",
                                      "Unnamed: 0,Unnamed: 1,x,y\n0,0,3,2\n0,1,1,7\n",
                                      "x,Unnamed: 0_y,y\n3,0,2\n1,1,7\n",
                                      "...1,x,y\n1,3,2\n2,1,7\n"};
  for (size_t k = 0; k < COUNT_OF(files); k++)
    expect_dataset(span_of(files[k]), with_y, "x: 3 1 => y: 2 7", "row labels");
  expect_dataset(BYTES(",,,y\n0,0,0,2\n0,0,1,7\n"), vector, "y: 2 7", "the first 3 columns");
  expect_dataset(BYTES("id,y\n0,2\n1,7\n"), vector, "y: 2 7", "row labels");
  expect_dataset(BYTES(",,x,y\n0,0,3,2\n0,1,1,7\n"), (read_options){.columns = "2,x"},
                 "column 2: 0 1 | x: 3 1", NULL);
}

static void a_column_that_may_be_labels_gets_a_note(void **state) {
  (void)state;
  expect_dataset(BYTES("0,5\n1,7\n2,4\n3,9\n"), (read_options){.decimal = '.'}, "0 1 2 3 | 5 7 4 9",
                 "pass --ignore 1");
  expect_dataset(BYTES("X,a\n1,5\n2,7\n3,4\n4,9\n"), whole, "X: 1 2 3 4 | a: 5 7 4 9",
                 "pass --ignore 1");
  expect_dataset(BYTES("t,a\n1,5\n2,7\n3,4\n4,9\n"), whole, "t: 1 2 3 4 | a: 5 7 4 9", NULL);
  expect_dataset(BYTES("g,,a\n1,2,3\n"), whole, "g: 1 | column 2: 2 | a: 3", "pass --ignore 2");
}

static void levels_of_names_are_joined(void **state) {
  (void)state;
  static const char *const files[] = {
      ",a,a,y\n,u,v,\n0,1,2,3\n1,4,5,6\n", ",a,a,y\n,u,v,\nplot,,,\n17,1,2,3\n4,4,5,6\n",
      ",,a,a,y\n,,u,v,\n0,0,1,2,3\n0,1,4,5,6\n", "top,a,a,y\nlow,u,v,\n0,1,2,3\n1,4,5,6\n",
      "a,a,y\nu,v,\n1,2,3\n4,5,6\n"};
  for (size_t k = 0; k < COUNT_OF(files); k++)
    expect_dataset(span_of(files[k]), with_y, "a_u: 1 4 | a_v: 2 5 => y: 3 6", "levels");
  expect_dataset(BYTES(",a,a\n,0,1\n0,1,2\n"), whole, "a_0: 1 | a_1: 2", "levels");
  expect_dataset(BYTES(",a,a\n,x,y\n0,1,2\n"), with_y, "x: 1 => y: 2", "levels");
}

static void a_vector_may_be_wrapped(void **state) {
  (void)state;
  expect_dataset(BYTES("1 2 3 4 5\n6 7\n"), vector, "1 2 3 4 5 6 7", "one after another");
  expect_dataset(BYTES("1 2 3 4 5\n6\n"), vector, "1 2 3 4 5 6", "one after another");
  expect_dataset(BYTES("1 2 3 4 5\n"), vector, "1 2 3 4 5", NULL);
  expect_refusal(BYTES("1 2 3 4 5\n6 7\n"), whole, "the row has 2 cells");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_header_one_cell_short_means_row_names),
                                     cmocka_unit_test(other_short_headers_need_an_option),
                                     cmocka_unit_test(blanks_may_part_numbers_with_decimal_commas),
                                     cmocka_unit_test(commas_still_part_cells_with_blanks_in_them),
                                     cmocka_unit_test(numbers_may_name_the_columns),
                                     cmocka_unit_test(every_column_of_labels_is_left_out),
                                     cmocka_unit_test(a_column_that_may_be_labels_gets_a_note),
                                     cmocka_unit_test(levels_of_names_are_joined),
                                     cmocka_unit_test(a_vector_may_be_wrapped)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
