#include "dual/symbols.h"

#include "expr/tex.h"

#include <string.h>

const char *const reserved_letters[] = {"A", "I", "b",    "f",  "g",     "i",   "j",
                                        "x", "y", "iota", "pi", "sigma", "x_0", NULL};

static bool is_reserved(const char *name) {
  const char *const *at = reserved_letters;
  while (*at && strcmp(*at, name) != 0)
    at++;
  return *at != NULL;
}

static bool is_free(const alphabet *letters, const char *name) {
  for (size_t k = 0; k < letters->taken.count; k++)
    if (strcmp(letters->taken.at[k]->name, name) == 0)
      return false;
  for (size_t k = 0; k < letters->spec->input_count; k++)
    if (strcmp(letters->spec->inputs[k].name, name) == 0)
      return is_reserved(name);
  return true;
}

/* When no choice is free, the first takes a number. That is a subscript, except in what is itself
 * written as one, or before one without brackets. */
static const char *choose(const alphabet *letters, const char *choices, symbol_kind kind) {
  const char *joint = kind == INDEX || kind == GIVEN_VECTOR ? "" : "_";
  for (const char *at = choices; *at; at += strspn(at, " ")) {
    const char *name = pool_format("%.*s", (int)strcspn(at, " "), at);
    if (is_free(letters, name))
      return name;
    at += strlen(name);
  }
  for (int number = 2;; number++) {
    const char *name = pool_format("%.*s%s%d", (int)strcspn(choices, " "), choices, joint, number);
    if (is_free(letters, name))
      return name;
  }
}

static species species_of(symbol_kind kind) {
  if (kind == GIVEN_VECTOR || kind == UNKNOWN_VECTOR)
    return SPECIES_VECTOR;
  return kind == GIVEN_NUMBER ? SPECIES_DATUM : SPECIES_NUMBER;
}

/* A name such as "alpha_2" in TeX, or NULL for any that is not a letter and a number. */
static const char *with_subscript(const char *name) {
  const char *joint = strchr(name, '_');
  if (!joint || joint[1 + strspn(joint + 1, "0123456789")])
    return NULL;
  const char *stem = pool_format("%.*s", (int)(joint - name), name);
  if (!is_one_letter(stem))
    return NULL;
  return pool_format(joint[2] ? "%s_{%s}" : "%s_%s", name_in_tex(stem), joint + 1);
}

static expr add_symbol(alphabet *letters, const char *name, symbol described) {
  symbol *s = pool_allocate(1, sizeof *s);
  bool is_own_name = described.input == name;
  const char *numbered = is_own_name ? NULL : with_subscript(name);
  const char *tex = numbered ? numbered : name_in_tex(name);
  *s = described;
  s->notation = (notation){
      .tex = tex,
      .strength = numbered && s->wish.kind == UNKNOWN_VECTOR ? BINDS_AS_POWER : BINDS_AS_ONE,
      .species = species_of(s->wish.kind),
      .is_word = !numbered && !is_one_letter(name),
      .gloss = s->wish.gloss ? pool_format("$%s$ %s", tex, s->wish.gloss) : NULL};
  expr e = ex_noted(&s->notation, name, 0, NULL);
  list_add(&letters->taken, e);
  return e;
}

expr letter(alphabet *letters, const void *owner, wish w) {
  for (size_t k = 0; k < letters->taken.count; k++) {
    const symbol *s = symbol_of(letters->taken.at[k]);
    if (s->owner == owner && strcmp(s->wish.choices, w.choices) == 0)
      return letters->taken.at[k];
  }
  return add_symbol(letters, choose(letters, w.choices, w.kind),
                    (symbol){.wish = w, .owner = owner});
}

expr fresh_letter(alphabet *letters, wish w) {
  return letter(letters, pool_allocate(1, 1), w);
}

static expr known_input(const alphabet *letters, const char *name) {
  for (size_t k = 0; k < letters->taken.count; k++) {
    const char *input = symbol_of(letters->taken.at[k])->input;
    if (input && strcmp(input, name) == 0)
      return letters->taken.at[k];
  }
  return NULL;
}

expr input_letter(alphabet *letters, const char *name, expr rows) {
  if (known_input(letters, name))
    return known_input(letters, name);
  return add_symbol(letters, is_reserved(name) ? name_apart(name) : name,
                    (symbol){.wish = {"", GIVEN_VECTOR, .rows = rows}, .input = name});
}

/* A word before a vector would read as a function, so a letter stands for it. */
expr input_matrix_letter(alphabet *letters, const char *name, expr rows, expr cols) {
  if (known_input(letters, name))
    return known_input(letters, name);
  symbol described = {.wish = {"C M P Q", GIVEN_MATRIX, rows, .cols = cols,
                               .is_complex = letters->spec->is_complex,
                               .takes_responses = letters->spec->multivariate},
                      .input = name};
  if (is_one_letter(name) && !is_reserved(name))
    return add_symbol(letters, name, described);
  described.wish.gloss = pool_format("is the matrix `%s`.", name);
  return add_symbol(letters, choose(letters, described.wish.choices, GIVEN_MATRIX), described);
}

const symbol *symbol_of(expr e) {
  return e->kind == EX_VARIABLE ? (const symbol *)e->notation : NULL;
}

bool is_symbol(expr e, symbol_kind kind) {
  return symbol_of(e) && symbol_of(e)->wish.kind == kind;
}
