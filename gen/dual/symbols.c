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

/* When no choice is free, the first takes a number. */
static const char *choose(const alphabet *letters, const char *choices) {
  for (const char *at = choices; *at; at += strspn(at, " ")) {
    const char *name = pool_format("%.*s", (int)strcspn(at, " "), at);
    if (is_free(letters, name))
      return name;
    at += strlen(name);
  }
  for (int number = 2;; number++) {
    const char *name = pool_format("%.*s%d", (int)strcspn(choices, " "), choices, number);
    if (is_free(letters, name))
      return name;
  }
}

static species species_of(symbol_kind kind) {
  if (kind == GIVEN_VECTOR || kind == UNKNOWN_VECTOR)
    return SPECIES_VECTOR;
  return kind == GIVEN_NUMBER ? SPECIES_DATUM : SPECIES_NUMBER;
}

static expr add_symbol(alphabet *letters, const char *name, symbol described) {
  symbol *s = pool_allocate(1, sizeof *s);
  bool is_intercept = strcmp(name, "x_0") == 0;
  const char *tex = is_intercept ? name : name_in_tex(name);
  *s = described;
  s->notation =
      (notation){.tex = tex,
                 .strength = BINDS_AS_ONE,
                 .species = species_of(s->wish.kind),
                 .is_word = !is_intercept && !is_one_letter(name),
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
  return add_symbol(letters, choose(letters, w.choices), (symbol){.wish = w, .owner = owner});
}

expr fresh_letter(alphabet *letters, wish w) {
  return letter(letters, pool_allocate(1, 1), w);
}

expr input_letter(alphabet *letters, const char *name, expr rows) {
  for (size_t k = 0; k < letters->taken.count; k++) {
    const char *input = symbol_of(letters->taken.at[k])->input;
    if (input && strcmp(input, name) == 0)
      return letters->taken.at[k];
  }
  return add_symbol(letters, is_reserved(name) ? name_apart(name) : name,
                    (symbol){.wish = {"", GIVEN_VECTOR, .rows = rows}, .input = name});
}

const symbol *symbol_of(expr e) {
  return e->kind == EX_VARIABLE ? (const symbol *)e->notation : NULL;
}

bool is_symbol(expr e, symbol_kind kind) {
  return symbol_of(e) && symbol_of(e)->wish.kind == kind;
}
