/* Compiles the kernels of each subject, and checks them at its default params and at edge values.
 * Arguments such as "huber(2)" take the place of the usual subjects. */
#include "compiled.h"

static void test_subject(void **state) {
  static const double params[] = {NAN, 0, 1, 3};
  compiled *c = compile(*state);
  bool has_param = c->spec->input_count > 0 && c->spec->inputs->kind == INPUT_NUMBER;
  for (size_t k = 0; k < (has_param ? COUNT_OF(params) : 1); k++) {
    draw_data(c, params[k]);
    if (!prepare(c, 0)) {
      assert_int_not_equal(k, 0);
      continue;
    }
    check_identities(c);
    if (is_widened(c->spec)) /* tests/dual checks what is printed of those */
      continue;
    check_definitions(c);
    check_printed_polar(c);
  }
  discard(c);
}

int main(int argc, char **argv) {
  const struct CMUnitTest examples[] = {
      cmocka_unit_test(test_perspective_polars_have_closed_forms),
      cmocka_unit_test(test_known_perspective_polars),
      cmocka_unit_test(test_catalogue_values),
      cmocka_unit_test(test_extreme_arguments),
      cmocka_unit_test(test_elementary_functions_of_params),
      cmocka_unit_test(test_checks_of_data),
  };
  pool_hold();
  size_t count = (size_t)argc - 1;
  const char **subjects = argc > 1 ? (const char **)argv + 1 : list_subjects(&count);
  struct CMUnitTest *tests = pool_allocate(count + COUNT_OF(examples), sizeof *tests);
  for (size_t k = 0; k < count; k++)
    tests[k] = (struct CMUnitTest){subjects[k], test_subject, NULL, NULL, (void *)subjects[k]};
  for (size_t k = 0; k < COUNT_OF(examples) && argc == 1; k++)
    tests[count++] = examples[k];

  int failures = _cmocka_run_group_tests("kernels", tests, count, enter_scratch, leave_scratch);
  pool_release();
  return failures != 0;
}
