/* What the functions of a problem mean when its entries are complex, or are rows of responses. */
#include "spec/script.h"

#include <string.h>

static void change_kind(composite *atom, const gauge_kind *kind) {
  gauge *g = memcpy(pool_allocate(1, sizeof *g), atom->h.gauge, sizeof *g);
  g->kind = kind;
  atom->h.gauge = g;
}

static void check_single_entries(lua_State *L, const composite *atom, const char *reason) {
  if (atom->h.plq && atom->h.plq->block > 1)
    refuse(L, "%s takes blocks of %zu consecutive numbers, %s", name_of_atom(atom),
           atom->h.plq->block, reason);
}

/* Sizes and tables in the spec count the entries of a vector. */
static void check_for_responses(lua_State *L, const composite *atom) {
  const gauge *g = atom->h.gauge;
  check_single_entries(L, atom, "which have no place in a matrix of responses");
  if (g && g->kind->size_count == 2)
    refuse(L, "the argument of nuclear is a matrix already; write nuclear(), with no sizes");
  if (g && g->kind->size_count == 1)
    refuse(L, "%s makes a symmetric matrix of a vector, and cannot take several responses",
           name_of_atom(atom));
  if (g && g->table.count > 0)
    refuse(L, "a table in %s cannot fit every count of responses; give it as a vector(...)",
           name_of_atom(atom));
}

static void refuse_order(lua_State *L, const char *what) {
  refuse(L,
         "%s needs an order, which complex numbers do not have; to limit their moduli, use "
         "within { norminf(), sigma = ... }",
         what);
}

static void make_atom_complex(lua_State *L, composite *atom) {
  function *h = &atom->h;
  if (h->nonnegative)
    refuse_order(L, "x >= 0");
  if (atom->map.source == FROM_FIT || atom->map.source == FROM_MARGIN)
    refuse(L,
           "%s is defined for a real fit and a real b; use a function of the residual that "
           "ignores signs, such as square() or huber(d)",
           use_of_b(atom));
  check_single_entries(L, atom, "and so would tell real parts from imaginary ones");
  if (h->gauge && h->gauge->kind == &nuclear_of_responses)
    change_kind(atom, &complex_nuclear_of_responses);
  else if (h->gauge && h->gauge->kind->size_count == 2)
    change_kind(atom, &complex_nuclear);
  else if (h->gauge && h->gauge->kind->size_count == 1)
    refuse(L, "%s with an order takes a real symmetric matrix", name_of_atom(atom));
  else if (!ignores_signs(h))
    refuse(L,
           "%s depends on the sign of an entry, and a complex number has none; a function that "
           "ignores signs, such as norm1() or huber(d), acts on the moduli",
           name_of_atom(atom));
  else
    h->of_moduli = !h->gauge || !h->gauge->kind->is_euclidean;
}

void settle_entries(lua_State *L, const spec *p) {
  composite_list atoms = all_atoms(*p->terms);
  for (size_t k = 0; k < atoms.count; k++) {
    const gauge *g = atoms.at[k]->h.gauge;
    script_of(L)->key = p->multivariate ? "multivariate" : NULL;
    if (p->multivariate)
      check_for_responses(L, atoms.at[k]);
    else if (g && g->kind->of_responses)
      refuse(L,
             "%s() takes a matrix with a column for each response, so it needs multivariate = true",
             g->kind->name);
    script_of(L)->key = "complex";
    if (p->is_complex)
      make_atom_complex(L, atoms.at[k]);
  }
  if (p->is_complex && bounds_of(*p->terms))
    refuse_order(L, "bounds");
  script_of(L)->key = NULL;
}
