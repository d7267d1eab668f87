/* The conditions that the derivation rests on, as checks of the data. */
#include "emit/kernels/families.h"
#include "expr/tex.h"

#include <math.h>

static void print_refusal(code *c, const char *condition, const char *subject,
                          const char *message) {
  code_line(c, "if (%s)", condition);
  code_line(c, "return pg_refuse(error, %s, %s, PG_NO_INDEX);", code_string(subject),
            code_string(message));
}

static void print_condition(code *c, const inequality *b) {
  const char *value = code_operand(c, b->subject);
  const char *above =
      isinf(b->lo) ? pool_format("%s > -PG_INF", value)
                   : pool_format("%s %s %s", value, b->lo_open ? ">" : ">=", code_number(c, b->lo));
  const char *below =
      isinf(b->hi) ? pool_format("%s < PG_INF", value)
                   : pool_format("%s %s %s", value, b->hi_open ? "<" : "<=", code_number(c, b->hi));
  const char *demand = range_in_words(ex_number(b->lo), b->lo_open, ex_number(b->hi), b->hi_open);
  bool may_overflow = b->subject->count > 0 && (isinf(b->lo) || isinf(b->hi));
  print_refusal(c, pool_format("!(%s && %s)", above, below), expr_in_ascii(b->subject),
                pool_format("%s%s", demand, may_overflow ? ", and must be finite" : ""));
}

static void print_input_check(code *c, const spec_input *input) {
  bool is_number = input->kind == INPUT_NUMBER;
  print_refusal(c, pool_format(is_number ? "!pg_is_finite(params.%s)" : "!params.%s", input->name),
                input->name, is_number ? "must be set to a finite number" : "must be set");
}

/* The factor's proof of sign does not rule out overflow. */
static void print_scale_check(code *c, expr scale) {
  if (scale->count > 0)
    print_condition(c, &(inequality){scale, 0, INFINITY, true, true, NULL});
}

static void print_shape_check(code *c, const gauge *g, const char *size, const char *noun) {
  const char *rows = expr_in_ascii(g->shape[0]),
             *cols = expr_in_ascii(g->shape[g->kind->size_count - 1]);
  print_refusal(c, pool_format("!%s.fits", shape_in_c(c, g, size)), "A",
                pool_format("must have as many %s as there are entries of the matrix in %s, whose "
                            "sides %s and %s must be whole numbers",
                            noun, g->kind->name, rows, cols));
}

static bool print_size_check(code *c, const function *h, size_t fixed, const char *size,
                             const char *noun) {
  size_t needed = fixed ? fixed : h->gauge ? gauge_length(h->gauge) : 0;
  size_t block = h->plq ? h->plq->block : 1;
  const char *reason =
      fixed || !needed ? "as the spec says"
      : h->gauge->table.count
          ? pool_format("one for each entry of the table in %s", h->gauge->kind->name)
          : pool_format("one for each entry of the matrix in %s", h->gauge->kind->name);
  if (needed)
    print_refusal(c, pool_format("%s != %zu", size, needed), "A",
                  pool_format("must have %zu %s, %s", needed, noun, reason));
  else if (block > 1)
    print_refusal(
        c, pool_format("%s %% %zu != 0", size, block), "A",
        pool_format("must have a multiple of %zu %s, the length of a block", block, noun));
  bool is_shaped = h->gauge && has_param_shape(h->gauge);
  if (is_shaped)
    print_shape_check(c, h->gauge, size, noun);
  return needed || block > 1 || is_shaped;
}

void print_data_check(code *c) {
  const spec *s = c->spec;
  code_line(
      c, "static bool check_data(const void *data, size_t rows, size_t cols, pg_error *error) {");
  if (s->input_count > 0)
    code_line(c, "const %s_params params = *(const %s_params *)data;", s->name, s->name);
  for (size_t k = 0; k < s->input_count; k++)
    print_input_check(c, &s->inputs[k]);
  for (size_t k = 0; k < s->premises->condition_count; k++)
    print_condition(c, &s->premises->conditions[k]);
  const function *f = &first_term(*s->terms, ROLE_COST)->h;
  const function *g = &first_term(*s->terms, ROLE_LEVEL)->h;
  print_scale_check(c, f->scale);
  print_scale_check(c, g->scale);
  bool uses_rows = print_size_check(c, g, s->rows, "rows", "rows");
  bool uses_cols = print_size_check(c, f, s->cols, "cols", "columns");
  code_unused(
      c, 4, (const char *[]){"data", "rows", "cols", "error"},
      (bool[]){s->input_count, uses_rows, uses_cols, s->input_count || uses_rows || uses_cols});
  code_line(c, "return true;");
  code_line(c, "}");
}
