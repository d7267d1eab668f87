#include "emit/kernels.h"

#include "emit/kernels/families.h"

#include <string.h>

static const char *header_of(const function *h) {
  if (h->gauge)
    return h->gauge->kind->name;
  return h->smooth ? "smooth" : is_in_pieces(h->plq) ? "pieces" : "plq";
}

bool is_entrywise(const function *h) {
  return h->weights || h->loss;
}

void print_kernel_includes(text *out, const spec *s) {
  const function *f = &first_term(*s->terms, ROLE_COST)->h;
  const function *g = &first_term(*s->terms, ROLE_LEVEL)->h;
  const char *first = header_of(f), *second = header_of(g);
  text_add(out, "#include \"polargen/base/elementary.h\"\n");
  text_format(out, "#include \"polargen/functions/%s.h\"\n", first);
  if (strcmp(first, second) != 0)
    text_format(out, "#include \"polargen/functions/%s.h\"\n", second);
  if (f->corner || g->corner)
    text_add(out, "#include \"polargen/functions/cornered.h\"\n");
  if (is_entrywise(f) || is_entrywise(g))
    text_add(out, "#include \"polargen/functions/entrywise.h\"\n");
  if (first_term(*s->terms, ROLE_SET))
    text_add(out, "#include \"polargen/functions/nonnegative.h\"\n");
  text_add(out, "#include \"polargen/base/vector.h\"\n");
}

static void construct_atom(code *c, const function *h) {
  if (h->gauge)
    construct_gauge(c, h->gauge);
  else if (h->plq)
    construct_plq(c, h->plq);
  else if (h->loss)
    construct_loss(c, h->loss);
  else
    construct_smooth(c);
}

static void print_entry_constructor(code *c, const function *h) {
  code_line(c, "static void define_%s_entry(pg_function *h) {", c->role);
  construct_atom(c, h);
  code_line(c, "}");
  code_blank(c);
}

static void print_constructor(code *c, const term *t) {
  const function *h = &t->h;
  code_line(c, "static pg_real define_%s(pg_function *h) {", c->role);
  if (h->scale->has_param || (h->gauge && has_param_shape(h->gauge)))
    code_line(c, "const %s_params params = params_of(h);", c->spec->name);
  if (h->weights) {
    code_line(c, "h->weights = params_of(h).%s;", h->weights);
    code_line(c, "h->data_name = \"%s\";", h->weights);
  }
  if (h->corner)
    code_line(c, "pg_cornered(h, define_%s_entry, %s_corner);", c->role, c->role);
  else if (is_entrywise(h))
    code_line(c, "pg_entrywise(h, define_%s_entry);", c->role);
  else
    construct_atom(c, h);
  if (h->corner && h->corner->sparse)
    code_line(c, "h->sparse = true;");
  if (sign_set_of(*c->spec->terms, t))
    code_line(c, "pg_nonnegative(h);");
  code_line(c, "return %s;", code_expr(c, h->scale));
  code_line(c, "}");
  code_blank(c);
}

static void print_function(code *c, const term *t, const char *role) {
  const function *h = &t->h;
  c->role = role;
  code_comment(c, "---- The %s: %s ----", role, term_in_lua(*c->spec->terms, t));
  code_blank(c);
  if (h->gauge)
    print_gauge(c, h->gauge);
  else if (h->plq)
    print_plq(c, h->plq);
  else if (h->loss)
    print_loss(c, h->loss);
  else
    print_smooth(c, h->smooth);
  if (h->corner)
    print_corner(c, h->corner);
  if (h->corner || is_entrywise(h))
    print_entry_constructor(c, h);
  print_constructor(c, t);
}

void print_kernels(text *out, const spec *s) {
  code c = {.out = out, .spec = s};
  if (s->input_count > 0) {
    code_comment(&c, "A copy, which the compiler knows that no array overlaps.");
    code_line(&c, "PG_INLINE %s_params params_of(const pg_function *h) {", s->name);
    code_line(&c, "return *(const %s_params *)h->params;", s->name);
    code_line(&c, "}");
    code_blank(&c);
  }
  print_function(&c, first_term(*s->terms, ROLE_COST), "objective");
  print_function(&c, first_term(*s->terms, ROLE_LEVEL), "constraint");
  print_data_check(&c);
}
