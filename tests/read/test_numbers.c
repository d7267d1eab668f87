#include "base/memory.h"
#include "read/number.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>

static void expect_as_strtod(const char *written) {
  double value = NAN, expected = strtod(written, NULL);
  assert_true(parse_number(span_of(written), '.', &value));
  if (value != expected || signbit(value) != signbit(expected))
    fail_msg("%s is read as %a, not %a", written, value, expected);
}

static void rounds_random_numbers_as_strtod_does(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (int k = 0; k < 200000; k++) {
    char written[400];
    double value = random_normal(&seed) * pow(10, 70 * random_uniform(&seed) - 35);
    (void)snprintf(written, sizeof written, k % 3 ? "%.*e" : "%.*f", k % 23, value);
    expect_as_strtod(written);
  }
}

/* Here a number that is rounded twice goes to the wrong neighbour. */
static void rounds_numbers_near_a_tie(void **state) {
  (void)state;
  uint64_t seed = 2;
  for (int k = 0; k < 100000; k++) {
    char written[64];
    double below = random_uniform(&seed) * pow(10, 16 * random_uniform(&seed) - 8);
    (void)snprintf(written, sizeof written, "%.18Le",
                   ((long double)below + nextafter(below, INFINITY)) / 2);
    expect_as_strtod(written);
  }
}

static void reads_the_ends_of_the_range(void **state) {
  (void)state;
  static const char *const numbers[] = {"0",
                                        "-0",
                                        "+7",
                                        ".5",
                                        "5.",
                                        "9007199254740993",
                                        "18446744073709551615",
                                        "18446744073709551616",
                                        "1.7976931348623157e308",
                                        "1e309",
                                        "4.9e-324",
                                        "1e-400",
                                        "0e99999999999999999999999",
                                        "0.000000000000000000000000000000000000001234",
                                        "00000000000000000000000012"};
  for (size_t k = 0; k < COUNT_OF(numbers); k++)
    expect_as_strtod(numbers[k]);
}

static void tells_the_kinds_of_cell_apart(void **state) {
  (void)state;
  static const struct {
    const char *cell;
    char mark;
    cell_kind kind;
    double value;
  } cases[] = {{"1,5", ',', CELL_NUMBER, 1.5},
               {"1.5D+02", '.', CELL_NUMBER, 150},
               {"\u22122.5", '.', CELL_NUMBER, -2.5},
               {"TRUE", '.', CELL_NUMBER, 1},
               {"False", '.', CELL_NUMBER, 0},
               {"-1,234.5", '.', CELL_NUMBER, -1234.5},
               {"1.234.567", ',', CELL_NUMBER, 1234567},
               {"12\u202f345,5", ',', CELL_NUMBER, 12345.5},
               {"1'000", '.', CELL_NUMBER, 1000},
               {"1,234", '.', CELL_DOUBTFUL, 1234},
               {"1.234", ',', CELL_DOUBTFUL, 1234},
               {"1e999", '.', CELL_INFINITE, NAN},
               {"-Inf", '.', CELL_INFINITE, NAN},
               {"NaN", '.', CELL_MISSING, NAN},
               {"#N/A", '.', CELL_MISSING, NAN},
               {"-", '.', CELL_MISSING, NAN},
               {"", '.', CELL_EMPTY, NAN}};
  for (size_t k = 0; k < COUNT_OF(cases); k++) {
    double value = NAN;
    assert_int_equal(read_cell(span_of(cases[k].cell), cases[k].mark, &value), cases[k].kind);
    if (!isnan(cases[k].value))
      assert_near(value, cases[k].value, 0);
  }
}

static void takes_no_part_of_a_cell_for_a_number(void **state) {
  (void)state;
  static const char *const cells[] = {
      "1,5", "0,123", "12,34,567", "1,234 567", "1.2.3", "0x10", "1e",  "1e+", "e5",   "1d5",
      "--1", "+-1",   "5%",        "$5",        "(5)",   "5-",   "1 2", "1/2", "12:30"};
  for (size_t k = 0; k < COUNT_OF(cells); k++) {
    double value;
    if (read_cell(span_of(cells[k]), '.', &value) != CELL_TEXT)
      fail_msg("%s is not refused", cells[k]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(rounds_random_numbers_as_strtod_does),
                                     cmocka_unit_test(rounds_numbers_near_a_tie),
                                     cmocka_unit_test(reads_the_ends_of_the_range),
                                     cmocka_unit_test(tells_the_kinds_of_cell_apart),
                                     cmocka_unit_test(takes_no_part_of_a_cell_for_a_number)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
