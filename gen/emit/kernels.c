#include "emit/kernels.h"

#include "derive/derive.h"
#include "derive/page.h"
#include "emit/kernels/families.h"

#include <string.h>

bool is_entrywise(const function *h) {
  return h->weights || h->loss;
}

/* ---- Includes ---- */

static void include(lines *modules, const char *module) {
  if (!has_line(*modules, module))
    add_line(modules, "%s", module);
}

static const char *module_of(const function *h) {
  if (h->gauge)
    return h->gauge->kind->module ? h->gauge->kind->module : h->gauge->kind->name;
  if (h->smooth)
    return "smooth";
  return is_in_pieces(h->plq) ? "pieces" : "plq";
}

static void include_for_atom(lines *modules, const composite *atom) {
  include(modules, pool_format("functions/%s", module_of(&atom->h)));
  if (atom->h.corner)
    include(modules, "functions/cornered");
  if (is_entrywise(&atom->h))
    include(modules, atom->h.smooth ? "functions/smooth_rows" : "functions/entrywise");
  if (atom->h.of_moduli)
    include(modules, "functions/moduli");
  if (atom->h.nonnegative)
    include(modules, "functions/nonnegative");
  for (size_t k = 0; k < atom->map.count; k++) {
    if (atom->map.steps[k].kind == STEP_DIFFERENCE)
      include(modules, "problem/difference");
    if (atom->map.steps[k].kind == STEP_GRADIENT)
      include(modules, "problem/gradient");
  }
}

void print_kernel_includes(text *out, const spec *s) {
  term_list terms = *s->terms;
  composite_list atoms = all_atoms(terms);
  lines modules = {0};
  include(&modules, "base/vector");
  for (size_t k = 0; k < atoms.count; k++)
    include_for_atom(&modules, atoms.at[k]);
  for (const term *t = terms.at; t < terms.at + terms.count; t++)
    if (t->role == ROLE_BOUNDS)
      include(&modules, "problem/bounds");
    else if (t->f->kind != AN_ATOM || needs_sum_of_one(terms, t))
      include(&modules, "problem/rules");
  for (size_t k = 0; k < modules.count; k++)
    text_format(out, "#include \"polargen/%s.h\"\n", modules.at[k]);
}

/* ---- Names ---- */

/* "objective", "constraint", "within", "equal2". */
static const char *name_of_term(term_list terms, const term *t) {
  if (t <= misfit_of(terms))
    return t->role == ROLE_COST ? "objective" : "constraint";
  size_t place = 0, count = 0;
  for (const term *other = misfit_of(terms) + 1; other < terms.at + terms.count; other++) {
    count += other->role == t->role;
    place = other == t ? count : place;
  }
  const char *word = t->role == ROLE_LEVEL ? "within" : "equal";
  return count > 1 ? pool_format("%s%zu", word, place) : word;
}

const char *name_of_kernels(const part *t) {
  const char *whole = name_of_term(terms_of(t->model), t->term), *own = name_of_atom(t->atom);
  if (t->term->f == t->atom)
    return whole;
  size_t place = 0, count = 0;
  composite_list atoms = atoms_of(t->term->f);
  for (size_t k = 0; k < atoms.count; k++) {
    count += strcmp(name_of_atom(atoms.at[k]), own) == 0;
    place = atoms.at[k] == t->atom ? count : place;
  }
  return count > 1 ? pool_format("%s_%s_%zu", whole, own, place) : pool_format("%s_%s", whole, own);
}

static const char *title_of(const part *t) {
  term_list terms = terms_of(t->model);
  const char *lua = composite_in_lua(t->atom);
  if (t->term->role == ROLE_EQUATION)
    return "An equation, as a 2-norm that must be 0";
  if (t->term > misfit_of(terms))
    return pool_format("In a further constraint: %s", lua);
  return pool_format("%s %s: %s", t->term->f == t->atom ? "The" : "In the",
                     name_of_term(terms, t->term), lua);
}

/* ---- The kernels and the constructor of each atom ---- */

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

static void construct_sum_or_atom(code *c, const function *h) {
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
  if (is_entrywise(h) && h->smooth && !h->corner)
    code_line(c, "pg_smooth_rows(h);");
  if (h->corner && h->corner->sparse)
    code_line(c, "h->sparse = true;");
}

static void print_constructor_for_moduli(code *c, const function *h) {
  code_comment(c, "The function of real numbers, which is given the moduli.");
  code_line(c, "static void define_%s_of_moduli(pg_function *h) {", c->role);
  construct_sum_or_atom(c, h);
  code_line(c, "}");
  code_blank(c);
}

static void print_constructor(code *c, const function *h) {
  if (h->of_moduli)
    print_constructor_for_moduli(c, h);
  code_line(c, "static pg_real define_%s(pg_function *h) {", c->role);
  if (h->scale->has_param || (h->gauge && has_param_shape(h->gauge)))
    code_line(c, "const %s_params params = params_of(h);", c->spec->name);
  if (h->of_moduli)
    code_line(c, "pg_moduli(h, 2, define_%s_of_moduli, %s);", c->role,
              may_have_dead_zone(h) ? "true" : "false");
  else
    construct_sum_or_atom(c, h);
  if (h->nonnegative)
    code_line(c, "pg_nonnegative(h);");
  code_line(c, "return %s;", code_expr(c, h->scale));
  code_line(c, "}");
  code_blank(c);
}

static void print_function(code *c, const part *t) {
  const function *h = t->h;
  c->role = name_of_kernels(t);
  c->dual = dual_lines_of(t);
  code_comment(c, "---- %s ----", title_of(t));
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
  print_constructor(c, h);
}

static void print_params_reader(code *c) {
  code_comment(c, "A copy, which the compiler knows that no array overlaps.");
  code_line(c, "PG_INLINE %s_params params_of(const pg_function *h) {", c->spec->name);
  code_line(c, "return *(const %s_params *)h->params;", c->spec->name);
  code_line(c, "}");
  code_blank(c);
}

/* Inputs may serve the statement alone, and then no kernel reads them. */
void print_kernels(text *out, const spec *s) {
  model *m = model_of_summary(s);
  text kernels = {0};
  code c = {.out = &kernels, .spec = s};
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t->atom)
      print_function(&c, t);
  print_data_check(&c);
  if (strstr(kernels.chars, "params_of(h)"))
    print_params_reader(&(code){.out = out, .spec = s});
  text_add(out, pool_take(&kernels));
}
