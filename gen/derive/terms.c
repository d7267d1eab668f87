/* The section of each term: the rules that join its atoms, and then each atom. */
#include "derive/page.h"
#include "dual/dual.h"
#include "dual/primal.h"

static expr value_at_image(program *p, const part *t) {
  (void)p;
  return call(function_letter(t), image_of(t));
}

static bool has_sum(const composite *f) {
  bool found = f->kind == A_SUM;
  for (size_t k = 0; k < f->operands.count; k++)
    found |= has_sum(f->operands.at[k]);
  return found;
}

static bool has_linear_step(composite *f) {
  composite_list atoms = atoms_of(f);
  for (size_t k = 0; k < atoms.count; k++)
    for (size_t j = 0; j < atoms.at[k]->map.count; j++)
      if (atoms.at[k]->map.steps[j].kind != STEP_SUBTRACTION)
        return true;
  return false;
}

static void put_rules(page *out, composite *f) {
  if (has_linear_step(f))
    put_step(&out->doc, "Map",
             "A function of a map has a multiplier as long as the map's image, which the adjoint "
             "carries back to $x$.");
  if (has_sum(f))
    put_step(&out->doc, "Sum",
             "Each summand has a multiplier of its own, and they share one level. So the polar of "
             "a sum is the greatest of their polars.");
  if (has_maximum(f))
    put_step(&out->doc, "Maximum",
             "Each gauge has a multiplier of its own, and they divide the level among them. So the "
             "polar of a maximum is the sum of their polars.");
}

static void put_whole(page *out, const term *t) {
  model *m = out->model;
  expr value = joined_values(NULL, m, t->f, value_at_image);
  put_prose(&out->doc, "The spec gives `%s`:", composite_in_lua(t->f));
  if (t->role == ROLE_COST)
    put_equation(out, objective_at(m, block_letter(m, BLOCK_X)), tex(value));
  else
    put_formula(&out->doc, "%s", constraint_in_tex(at_most(value, sigma_of(m, t))));
  put_rules(out, t->f);
}

static void put_atom(page *out, const part *t) {
  put_prose(&out->doc, t->map.count > 0 ? "Without its map, `%s` is" : "The spec gives `%s`:",
            composite_in_lua(t->atom));
  put_transforms(out, t);
}

static void put_function(page *out, const term *whole, const char *heading) {
  composite_list atoms = atoms_of(whole->f);
  if (atoms.count > 1 || whole->f->map.count > 0)
    put_whole(out, whole);
  for (size_t k = 0; k < atoms.count; k++) {
    if (atoms.count > 1)
      put_heading(&out->doc, pool_format("%s, part %zu", heading, k + 1));
    put_atom(out, part_of(out->model, atoms.at[k]));
  }
}

static void put_set(page *out, const part *t) {
  program set = {0};
  add_set(&set, t);
  expr y = multiplier_letter(t), x = block_letter(out->model, BLOCK_X);
  program least = {0};
  least.objective = t->atom ? pairing_of(t, y) : least_on_bounds(&least, t);
  put_step(&out->doc, t->atom ? "Equation" : "Box",
           "The constraint $%s$ has the multiplier $%s$. The least $%s$ that it allows is $%s$%s.",
           constraints_in_tex(set.constraints, ",\\, "), tex(y),
           tex(inner(adjoint_image(t, BLOCK_X, y), x)), tex(least.objective),
           least.constraints.count > 0
               ? pool_format(", for $%s$", constraints_in_tex(least.constraints, ",\\, "))
               : "");
}

static const char *heading_of(term_list terms, const term *t) {
  if (t->role == ROLE_COST)
    return "The objective";
  if (t == misfit_of(terms))
    return "The constraint";
  if (t->role == ROLE_BOUNDS)
    return "The bounds";
  return pool_format("Further constraint %td", t - misfit_of(terms));
}

void put_terms(page *out) {
  model *m = out->model;
  for (const part *t = m->parts; t < m->parts + m->count; t++) {
    if (!is_first_of_term(t))
      continue;
    const char *heading = heading_of(terms_of(m), t->term);
    put_heading(&out->doc, heading);
    if (is_function(t))
      put_function(out, t->term, heading);
    else
      put_set(out, t);
  }
}
