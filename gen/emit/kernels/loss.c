/* A loss of one row: the kernels of each case, and the tests that choose among them. */
#include "emit/kernels/families.h"
#include "expr/stable.h"
#include "expr/tex.h"

#include <math.h>
#include <string.h>

static void print_row_type(code *c, const loss *l) {
  const spec *s = c->spec;
  const char *fields = "b", *values = "h->b[i]";
  for (const spec_input *input = s->inputs; input < s->inputs + s->input_count; input++) {
    bool is_datum = list_find(l->data, ex_param(input->name)) < l->data.count;
    if (!is_datum && input->kind != INPUT_NUMBER)
      continue;
    fields = pool_format("%s, %s", fields, input->name);
    values =
        pool_format("%s, params_of(h).%s%s", values, input->name, is_datum ? "[h->row + i]" : "");
  }
  code_comment(c, "What the loss of one row depends on. Row i is counted from that of h.");
  code_line(c, "typedef struct %s {", c->row);
  code_line(c, "pg_real %s;", fields);
  code_line(c, "} %s;", c->row);
  code_blank(c);
  code_line(c, "PG_INLINE %s %s_of(const pg_function *h, size_t i) {", c->row, c->row);
  code_line(c, "return (%s){%s};", c->row, values);
  code_line(c, "}");
  code_blank(c);
}

static const char *joined_by(const char *first, const char *joint, const char *second) {
  return pool_format("%s%s%s", first, *first && *second ? joint : "", second);
}

static const char *test_of(code *c, inequality b) {
  const char *value = code_operand(c, b.subject);
  if (b.lo == b.hi)
    return pool_format("%s == %s", value, code_number(c, b.lo));
  const char *above = pool_format("%s %s %s", value, b.lo_open ? ">" : ">=", code_number(c, b.lo));
  const char *below = pool_format("%s %s %s", value, b.hi_open ? "<" : "<=", code_number(c, b.hi));
  return joined_by(isinf(b.lo) ? "" : above, " && ", isinf(b.hi) ? "" : below);
}

static const char *test_of_case(code *c, const loss_case *k) {
  const char *all = "";
  for (size_t j = 0; j < k->conditions.count; j++)
    all = joined_by(all, " && ", test_of(c, k->conditions.at[j]));
  return all;
}

static const char *case_in_words(const loss_case *k) {
  const char *all = "";
  for (size_t j = 0; j < k->conditions.count; j++)
    all = joined_by(all, " and ", inequality_in_ascii(k->conditions.at[j]));
  return all;
}

static const char *name_of_case(const code *c, const loss *l, size_t k) {
  return l->case_count == 1 ? c->role : pool_format("%s_case%zu", c->role, k + 1);
}

static void print_case(const code *outer, const loss *l, size_t k) {
  spec assumed = *outer->spec;
  assumed.premises = l->cases[k].given;
  code c = {.out = outer->out,
            .spec = &assumed,
            .role = name_of_case(outer, l, k),
            .row = outer->row,
            .dual = outer->dual};
  if (l->case_count > 1) {
    code_comment(&c, "Case %zu: %s.", k + 1, case_in_words(&l->cases[k]));
    code_blank(&c);
  }
  print_smooth(&c, l->cases[k].h);
}

static void print_choice(code *c, const loss *l) {
  code_begin_kernel(c, "void", "describe", "pg_smooth_form *form", true);
  for (size_t k = 0; k + 1 < l->case_count; k++) {
    code_line(c, "%sif (%s) {", k ? "} else " : "", test_of_case(c, &l->cases[k]));
    code_line(c, "%s_describe(h, form);", name_of_case(c, l, k));
  }
  code_line(c, "} else {");
  code_line(c, "%s_describe(h, form);", name_of_case(c, l, l->case_count - 1));
  code_line(c, "}");
  code_line(c, "}");
  code_blank(c);
}

static void print_b_slopes(code *c, const loss *l) {
  expr slope = stabilise(l->cases->h->primal.inside, l->b_slope, ENTRY);
  bool uses[] = {slope->has_param, ex_contains(slope, ENTRY)};
  code_begin_kernel(c, "void", "b_slopes", "const pg_real *x, pg_real *slopes", uses[0]);
  code_unused(c, 2, (const char *[]){"h", "x"}, uses);
  if (uses[1])
    code_line(c, "const pg_real r = *x;");
  code_declare(c, (expr_list){&slope, 1});
  code_line(c, "*slopes = %s;", code_expr(c, slope));
  code_line(c, "}");
  code_blank(c);
}

static void print_row_refusal(code *c, const char *test, const char *subject, const char *demand) {
  code_line(c, strchr(test, ' ') ? "if (!(%s))" : "if (!%s)", test);
  code_line(c, "return pg_refuse(error, \"%s\", %s, h->row);", subject, code_string(demand));
}

static void print_case_check(code *c, const loss *l) {
  const char *tests = "", *words = "";
  for (const loss_case *k = l->cases; k < l->cases + l->case_count; k++) {
    const char *test = test_of_case(c, k);
    if (!*test)
      return;
    tests = joined_by(tests, " || ", l->case_count > 1 ? pool_format("(%s)", test) : test);
    words = joined_by(words, ", or ", case_in_words(k));
  }
  print_row_refusal(c, tests, "b", pool_format("must satisfy %s", words));
}

/* The first of the data that e holds. */
static expr datum_in(const loss *l, expr e) {
  size_t k = 0;
  while (!ex_contains(e, l->data.at[k]))
    k++;
  return l->data.at[k];
}

static void print_row_check(code *c, const loss *l) {
  code_line(c, "static bool %s_prepare(pg_function *h, pg_error *error) {", c->role);
  code_line(c, "const %s params = %s_of(h, 0);", c->row, c->row);
  for (size_t k = 0; k < l->data.count; k++)
    print_row_refusal(c, pool_format("pg_is_finite(params.%s)", l->data.at[k]->name),
                      l->data.at[k]->name, "must be finite");
  for (size_t k = 0; k < l->defined.count; k++) {
    inequality b = l->defined.at[k];
    print_row_refusal(c, test_of(c, b), datum_in(l, b.subject)->name,
                      pool_format("must satisfy %s", inequality_in_ascii(b)));
  }
  print_case_check(c, l);
  code_line(c, "return pg_prepare_loss(h, error);");
  code_line(c, "}");
  code_blank(c);
}

void print_loss(code *c, const loss *l) {
  c->row = pool_format("%s_row", c->role);
  print_row_type(c, l);
  for (size_t k = 0; k < l->case_count; k++)
    print_case(c, l, k);
  if (l->case_count > 1)
    print_choice(c, l);
  print_b_slopes(c, l);
  print_row_check(c, l);
  c->row = NULL;
}

bool has_closed_end(const loss *l) {
  for (const loss_case *k = l->cases; k < l->cases + l->case_count; k++)
    if (!ex_is_infinite(k->h->primal.limits.lo) || !ex_is_infinite(k->h->primal.limits.hi))
      return true;
  return false;
}

void construct_loss(code *c, const loss *l) {
  code_line(c, "pg_loss(h, %s_describe, %s);", c->role, has_closed_end(l) ? "true" : "false");
  code_line(c, "h->kernels.prepare = %s_prepare;", c->role);
  code_line(c, "h->kernels.b_slopes = %s_b_slopes;", c->role);
}
