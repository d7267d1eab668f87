/* The type and the length that an input gets from its use. */
#include "scratch.h"

static void assert_input(const spec_input *input, input_kind kind, const char *words,
                         const char *python, size_t at_seven_by_five) {
  assert_int_equal(input->kind, kind);
  assert_string_equal(extent_in_words(input->length), words);
  assert_string_equal(extent_in_python(input->length), python);
  assert_int_equal(extent_value(input->length, 7, 5), at_seven_by_five);
}

static void test_lengths_follow_the_maps(void **state) {
  (void)state;
  spec *s = load_source(
      "local C, unused = matrix('C'), matrix('unused')\n"
      "return problem { name = 'a',\n"
      "  objective = norm1(vector('w')):of(difference(2)),\n"
      "  constraint = group_norm(vector('k')):of(C):of(difference()) + norm1(vector('u')),\n"
      "  subject_to = { within { norm1(vector('v')):of(difference(6)), b = vector('c') } } }");
  assert_int_equal(s->input_count, 6);
  assert_input(&s->inputs[0], INPUT_MATRIX, "the rows of A, less 1", "A.shape[0] - 1", 6);
  assert_input(&s->inputs[1], INPUT_VECTOR, "the columns of A, less 2", "A.shape[1] - 2", 3);
  assert_input(&s->inputs[2], INPUT_LABELS, "the rows of C", "C.shape[0]", 7);
  assert_input(&s->inputs[3], INPUT_VECTOR, "the rows of A", "A.shape[0]", 7);
  assert_input(&s->inputs[4], INPUT_VECTOR, "the columns of A, less 6", "A.shape[1] - 6", 0);
  assert_input(&s->inputs[5], INPUT_VECTOR, "the columns of A", "A.shape[1]", 5);
  for (size_t k = 0; k < s->input_count; k++)
    assert_int_equal(s->inputs[k].per_row, k == 3);
  spec_free(s);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(test_lengths_follow_the_maps)};
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
