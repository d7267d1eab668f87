/* Matrix Market, LIBSVM and .npy. */
#include "base/memory.h"
#include "read/expect.h"
#include "support/check.h"

#define ARRAY "%%MatrixMarket matrix array "
#define COORDINATE "%%MatrixMarket matrix coordinate "

static const read_options whole = {0};

static void matrix_market_in_every_form(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {ARRAY "real general\n% note\n2 3\n1\n2\n3\n4\n5\n6e0\n", "1 2 | 3 4 | 5 6"},
      {ARRAY "integer symmetric\n2 2\n1\n2\n3\n", "1 2 | 2 3"},
      {ARRAY "real skew-symmetric\n3 3\n1\n2\n3\n", "0 1 2 | -1 0 3 | -2 -3 0"},
      {COORDINATE "real general\n\n2 3 2\n2 3 -1.5\n1 1 4\n", "4 0 | 0 0 | 0 -1.5"},
      {COORDINATE "real symmetric\n2 2 2\n1 1 7\n2 1 3\n", "7 3 | 3 0"},
      {COORDINATE "real skew-symmetric\n2 2 1\n2 1 3\n", "0 3 | -3 0"},
      {COORDINATE "pattern symmetric\n2 2 1\n2 1\n", "0 1 | 1 0"},
      {COORDINATE "real general\n2 2 0\n", "0 0 | 0 0"},
      {"\ufeff%%matrixmarket MATRIX Coordinate Real General\r\n1 1 1\r\n 1\t1  2.5 \r\n", "2.5"}};
  for (size_t k = 0; k < COUNT_OF(cases); k++)
    expect_dataset(span_of(cases[k][0]), whole, cases[k][1], NULL);
  expect_dataset(BYTES(COORDINATE "real general\n2 2 4\n1 1 1\n2 2 5\n2 1 4\n1 1 2\n"), whole,
                 "3 4 | 0 5", "added up");
  expect_dataset(BYTES(COORDINATE "real general\n1 3 1\n1 2 5\n"), (read_options){.vector = true},
                 "0 5 0", NULL);
  expect_dataset(BYTES(ARRAY "real general\n1 3\n7\n8\n9\n"), (read_options){.response = "2"},
                 "column 1: 7 | column 3: 9 => column 2: 8", NULL);
}

static void matrix_market_of_complex_numbers(void **state) {
  (void)state;
  const read_options options = {.may_be_complex = true};
  static const char *const cases[][2] = {
      {ARRAY "complex general\n2 1\n1 2\n3 -4\n", "1+2i 3-4i"},
      {ARRAY "complex hermitian\n2 2\n1 0\n2 3\n4 0\n", "1+0i 2+3i | 2-3i 4+0i"},
      {ARRAY "complex symmetric\n2 2\n1 1\n2 3\n4 0\n", "1+1i 2+3i | 2+3i 4+0i"},
      {COORDINATE "complex skew-symmetric\n2 2 1\n2 1 3 4\n", "0+0i 3+4i | -3-4i 0+0i"},
      {COORDINATE "complex hermitian\n2 2 2\n2 1 3 4\n2 2 5 0\n", "0+0i 3+4i | 3-4i 5+0i"},
      {COORDINATE "real general\n1 1 1\n1 1 2\n", "2"}};
  static const char *const faults[][2] = {
      {ARRAY "complex general\n1 1\n1\n", "in:3: row 1, column 1 needs a real and an imaginary"},
      {ARRAY "complex general\n1 1\n1 nan\n", "\"nan\" is a missing value"},
      {ARRAY "complex hermitian\n1 1\n1 2\n", "a Hermitian matrix has a real diagonal"},
      {COORDINATE "complex skew-symmetric\n2 2 1\n1 1 0 1\n", "has a zero diagonal"}};
  for (size_t k = 0; k < COUNT_OF(cases); k++)
    expect_dataset(span_of(cases[k][0]), options, cases[k][1], NULL);
  for (size_t k = 0; k < COUNT_OF(faults); k++)
    expect_refusal(span_of(faults[k][0]), options, faults[k][1]);
  expect_dataset(BYTES(COORDINATE "complex general\n2 1 3\n2 1 1 2\n2 1 3 4\n1 1 5 6\n"),
                 (read_options){.may_be_complex = true, .vector = true}, "5+6i 4+6i", "added up");
  expect_dataset(BYTES(ARRAY "complex general\n1 2\n1 2\n3 4\n"),
                 (read_options){.may_be_complex = true, .response = "1"},
                 "column 2: 3+4i => column 1: 1+2i", NULL);
}

static void a_bad_text_file_is_refused_at_its_line(void **state) {
  (void)state;
  static const char *const cases[][2] = {
      {COORDINATE "complex general\n1 1 1\n1 1 1 1\n", "in:1: the matrix holds complex numbers"},
      {COORDINATE "quaternion general\n", "in:1: the banner has \"quaternion\""},
      {ARRAY "pattern general\n1 1\n", "in:1: an array cannot be a pattern"},
      {COORDINATE "real general\n2 2\n", "in:2: expected the numbers of rows, columns and entries"},
      {COORDINATE "real general\n0 2 0\n", "in:2: the matrix is empty"},
      {COORDINATE "real symmetric\n2 3 0\n", "in:2: a symmetric matrix must be square"},
      {COORDINATE "real general\n2 2 1\n0 1 5\n",
       "in:3: the row \"0\" is not a whole number from 1 to 2"},
      {COORDINATE "real general\n2 2 1\n1 3 5\n", "in:3: the column \"3\""},
      {COORDINATE "real general\n2 2 1\n1 2 nan\n",
       "in:3: row 1, column 2: \"nan\" is a missing value"},
      {COORDINATE "real general\n2 2 1\n1 2 3 4\n",
       "in:3: row 1, column 2: \"3 4\" is not a number"},
      {COORDINATE "real general\n2 2 1\n1 2 3,125\n",
       "in:3: row 1, column 2: \"3,125\" is not a number"},
      {COORDINATE "real general\n2 2 2\n1 1 5\n", "in:3: the file ends after 1 entries"},
      {COORDINATE "real general\n2 2 1\n1 1 5\n2 2 5\n", "in:4: there are more than the 1 entries"},
      {COORDINATE "real general\n1 1 2\n1 1 9e307\n1 1 9e307\n", "add up to infinity"},
      {COORDINATE "real symmetric\n2 2 2\n1 2 5\n2 1 5\n", "a symmetric file lists one triangle"},
      {COORDINATE "real skew-symmetric\n2 2 1\n1 1 5\n",
       "in:3: a skew-symmetric matrix has a zero diagonal"},
      {COORDINATE "pattern general\n2 2 1\n1 1 5\n",
       "in:3: the entries of a pattern have no values"},
      {"1 1:2\n1 1:2 2:x\n", "in:2: the value \"x\" is not a number (column 2)"},
      {"1 1:2\n1 1:2 7\n", "in:2: \"7\" is not INDEX:VALUE"},
      {"1 1:2\n\n1 3:1 3:2\n", "in:3: the index 3 is given twice"},
      {"1 1:2\n1x 1:2\n", "in:2: the label \"1x\" is not a number"},
      {"1 1:2\n1,2 1:2\n", "in:2: the row has the labels \"1,2\", so the file is multilabel"},
      {"0,1 0:1 1:1\n1 0:1\n", "in:1: the row has the labels \"0,1\", so the file is multilabel"},
      {" 0:1 1:1\n0,1 0:1\n", "in:1: the row has no label"},
      {"1 qid:1\n", "no row has an INDEX:VALUE"},
      {"# Column indices are one-based\n1 1:2\n1 0:2\n", "in:3: there is an index 0, but line 1"}};
  for (size_t k = 0; k < COUNT_OF(cases); k++)
    expect_refusal(span_of(cases[k][0]), whole, cases[k][1]);
}

static void an_absurd_size_is_refused(void **state) {
  (void)state;
  static const char *const files[] = {ARRAY "real general\n1000000 1000000\n1\n",
                                      ARRAY "real general\n4294967296 4294967296\n",
                                      COORDINATE "real general\n2000000000 2000000000 1\n1 1 1\n",
                                      COORDINATE "real general\n2 2 99999999999999999999999\n",
                                      "1 2000000000:1\n",
                                      "1 18446744073709551617:1\n"};
  for (size_t k = 0; k < COUNT_OF(files); k++)
    expect_refusal(span_of(files[k]), whole, "too large");
}

static void libsvm_counts_from_0_or_1(void **state) {
  (void)state;
  expect_dataset(BYTES("# made by hand\n0\n+1 qid:3 3:2 1:0.5 # row\r\n-1 2:1.5\n"), whole,
                 "0 0.5 0 | 0 0 1.5 | 0 2 0 => 0 1 -1", "taken to count from 1");
  expect_dataset(BYTES("# By scikit-learn\n# Column indices are zero-based\n#\n6 1:1 2:2\n"), whole,
                 "0 | 1 | 2 => 6", NULL);
  expect_dataset(BYTES("# Column indices are one-based\n6 1:1 2:2\n"), whole, "1 | 2 => 6", NULL);
  expect_dataset(BYTES("0 qid:1 \n3 qid:1 0:3 1:1\n"), whole, "0 3 | 0 1 => 0 3", NULL);
  expect_dataset(BYTES("1 1:3\n2 0:4\n"), whole, "0 4 | 3 0 => 1 2", NULL);
  expect_refusal(BYTES("1 1:3\n"), (read_options){.response = "y"}, "its labels are the response");
  expect_dataset(BYTES("time,a\n2024-01-01 12:30,5\n"), (read_options){.ignore = "time"}, "a: 5",
                 NULL);
  expect_refusal(BYTES("7 12:30 4.5\n"), whole, "row 1, column 2: \"12:30\" is not a number");
}

static void check_npy(const char *type, const char *order, const char *shape, span items,
                      const char *expected, bool is_read) {
  text header = {0}, file = {0};
  text_format(&header, "{'descr': %s, 'fortran_order': %s, 'shape': %s, }  \n", type, order, shape);
  text_add_bytes(&file, (char[]){'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, (char)header.length, 0},
                 10);
  text_add(&file, header.chars);
  text_add_span(&file, items);
  if (is_read)
    expect_dataset(literal_bytes(file.chars, file.length), (read_options){.may_be_complex = true},
                   expected, NULL);
  else
    expect_refusal(literal_bytes(file.chars, file.length), whole, expected);
  text_free(&header);
  text_free(&file);
}

static void npy_of_every_type(void **state) {
  (void)state;
  check_npy("'|u1'", "False", "(2, 3)", BYTES("\1\2\3\4\5\377"), "1 4 | 2 5 | 3 255", true);
  check_npy("'|i1'", "True", "(2, 3)", BYTES("\1\2\3\4\5\377"), "1 2 | 3 4 | 5 -1", true);
  check_npy("'|b1'", "False", "(2,)", BYTES("\0\1"), "0 1", true);
  check_npy("'>i2'", "False", "(2L,)", BYTES("\1\0\200\0"), "256 -32768", true);
  check_npy("'<i8'", "False", "()", BYTES("\376\377\377\377\377\377\377\377"), "-2", true);
  check_npy("'<f2'", "False", "(2,)", BYTES("\0\276\0\2"), "-1.5 3.0517578125e-05", true);
  check_npy("'<f4'", "False", "(1,)", BYTES("\0\0\300\77"), "1.5", true);
  check_npy("'<f8'", "False", "(1,)", BYTES("\0\0\0\0\0\0\370\77"), "1.5", true);
  check_npy("'>c8'", "False", "(1,)", BYTES("\77\300\0\0\300\0\0\0"), "1.5-2i", true);
  check_npy("'<c16'", "True", "()", BYTES("\0\0\0\0\0\0\0\0\0\0\0\0\0\0\370\77"), "0+1.5i", true);
  check_npy("'>f8'", "False", "(1,)", BYTES("\77\370\0\0\0\0\0\0"), "1.5", true);
}

static void a_bad_npy_is_refused(void **state) {
  (void)state;
  check_npy("'|O'", "False", "(1,)", BYTES("\1"), "holds Python objects", false);
  check_npy("'<c8'", "False", "(1,)", BYTES("12345678"), "spec with complex = true", false);
  check_npy("'<M8[D]'", "False", "(1,)", BYTES("12345678"), "holds dates", false);
  check_npy("[('a', '<f4')]", "False", "(1,)", BYTES("1234"), "holds records", false);
  check_npy("'|V1'", "False", "(1,)", BYTES("\1"), "does not hold plain real numbers", false);
  check_npy("'|u1'", "False", "(1, 1, 1)", BYTES("\1"), "one or two dimensions", false);
  check_npy("'|u1'", "False", "(0, 3)", BYTES(""), "the array is empty", false);
  check_npy("'|u1'", "False", "(4294967296, 4294967296)", BYTES("\1"), "too large for 1 bytes",
            false);
  check_npy("'|u1'", "False", "(3,)", BYTES("\1\2"), "too large for 2 bytes", false);
  check_npy("'|u1'", "False", "(1,)", BYTES("\1\2"), "more data after the 1 x 1 array", false);
  check_npy("'<f4'", "False", "(1, 2)", BYTES("\0\0\0\0\0\0\300\177"), "row 1, column 2", false);
  expect_refusal(BYTES("\x93NUMPY\1\0\377\377{}"), whole, "cut short");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(matrix_market_in_every_form),
                                     cmocka_unit_test(matrix_market_of_complex_numbers),
                                     cmocka_unit_test(a_bad_text_file_is_refused_at_its_line),
                                     cmocka_unit_test(an_absurd_size_is_refused),
                                     cmocka_unit_test(libsvm_counts_from_0_or_1),
                                     cmocka_unit_test(npy_of_every_type),
                                     cmocka_unit_test(a_bad_npy_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
