/* The terms, as the calls of polargen/problem/statement.h. */
#include "derive/derive.h"
#include "emit/kernels.h"
#include "emit/kernels/families.h"

typedef struct writer {
  code *code;
  model *model;
  bool uses_params;
} writer;

static const char *number_in_c(writer *w, expr e) {
  w->uses_params |= e->has_param;
  return code_expr(w->code, e);
}

static const char *field_in_c(writer *w, const char *name) {
  w->uses_params = true;
  return pool_format("params.%s", name);
}

static const char *entries_in_c(writer *w, given_entries e) {
  if (e.vector)
    return pool_format("(pg_entries){.name = \"%s\", .array = %s%s}", e.vector,
                       w->code->spec->is_complex ? "(const pg_real *)" : "",
                       field_in_c(w, e.vector));
  return pool_format("(pg_entries){.number = %s}", number_in_c(w, e.number));
}

static void print_step(writer *w, const map_step *step) {
  switch (step->kind) {
  case STEP_MATRIX:
    code_line(w->code, "pg_map_by_matrix(s, matrix_to_runtime(&%s), \"%s\");",
              field_in_c(w, step->matrix), step->matrix);
    break;
  case STEP_DIFFERENCE:
    code_line(w->code, "pg_map_by_difference(s, %zu);", step->order);
    break;
  case STEP_GRADIENT:
    code_line(w->code, "pg_map_by_gradient(s, %s, %s);", number_in_c(w, step->shape[0]),
              number_in_c(w, step->shape[1]));
    break;
  case STEP_SUBTRACTION:
    code_line(w->code, "pg_subtract_from(s, %s);", entries_in_c(w, step->minuend));
    break;
  }
}

static void print_atom(writer *w, const composite *atom) {
  static const char *const sources[] = {[FROM_X] = "pg_take_x(s);",
                                        [FROM_RESIDUAL] = "pg_take_fit(s, PG_OF_RESIDUAL);",
                                        [FROM_FIT] = "pg_take_fit(s, PG_OF_FIT);",
                                        [FROM_MARGIN] = "pg_take_fit(s, PG_OF_MARGIN);"};
  code_line(w->code, "%s", sources[atom->map.source]);
  for (size_t k = 0; k < atom->map.count; k++)
    print_step(w, &atom->map.steps[k]);
  code_line(w->code, "pg_apply(s, define_%s);", name_of_kernels(part_of(w->model, atom)));
}

static void print_composite(writer *w, const composite *f) {
  if (f->kind == AN_ATOM)
    print_atom(w, f);
  for (size_t k = 0; k < f->operands.count; k++) {
    print_composite(w, f->operands.at[k]);
    if (f->kind == A_MAXIMUM && k > 0)
      code_line(w->code, "pg_take_larger(s);");
  }
  if (f->kind == A_SUM)
    code_line(w->code, "pg_add_up(s, %zu);", f->operands.count);
}

static void print_role(writer *w, const term *t) {
  const char *offset = w->code->spec->offset;
  if (t->role == ROLE_COST) {
    code_line(w->code, "pg_minimize(s);");
  } else if (t->role == ROLE_BOUNDS) {
    code_line(w->code, "pg_keep_between(s, %s, %s);", entries_in_c(w, t->lo),
              entries_in_c(w, t->hi));
  } else if (t->sigma != SIGMA) {
    code_line(w->code, "pg_keep_within(s, %s);", number_in_c(w, t->sigma));
  } else {
    code_line(w->code, "pg_meet_sigma(s);");
    if (offset)
      code_line(w->code, "pg_add_to_fit(s, %s);", entries_in_c(w, (given_entries){offset, NULL}));
  }
}

static void print_term(writer *w, const term *t) {
  code_blank(w->code);
  code_comment(w->code, "%s", term_in_ascii(w->model, t));
  if (t->f)
    print_composite(w, t->f);
  if (t->f && needs_sum_of_one(terms_of(w->model), t))
    code_line(w->code, "pg_add_up(s, 1); /* so that the solver may rescale its argument */");
  print_role(w, t);
}

/* The runtime takes the misfit first. */
static void print_terms(writer *w) {
  term_list terms = terms_of(w->model);
  print_term(w, misfit_of(terms));
  for (const term *t = terms.at; t < terms.at + terms.count; t++)
    if (t != misfit_of(terms))
      print_term(w, t);
}

void print_statement(text *out, const spec *s) {
  text body = {0};
  writer w = {&(code){.out = &body, .spec = s, .depth = 1}, model_of_summary(s), false};
  print_terms(&w);
  code c = {.out = out, .spec = s};
  code_line(&c, "static void state_problem(pg_statement *s, const void *data) {");
  if (w.uses_params)
    code_line(&c, "const %s_params params = *(const %s_params *)data;", s->name, s->name);
  else
    code_line(&c, "(void)data;");
  text_add(out, pool_take(&body));
  code_line(&c, "}");
}
