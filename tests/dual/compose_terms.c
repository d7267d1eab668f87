/* Prints, for CVXPY, the dual of a list of terms that no spec can state:
 *
 *     compose_terms SPEC [cost SPEC | level SPEC SIGMA | bounds LO HI]...
 *
 * `cost` adds the objective of another spec, `level` its constraint with a sigma of its own, and
 * `bounds` a set on x. The other specs must have no params. */
#include "derive/cvxpy.h"
#include "function/terms.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static spec *load(const char *path) {
  failure why;
  spec *s = spec_load(path, &why);
  if (!s) {
    (void)fprintf(stderr, "%s\n", why.message);
    exit(EXIT_FAILURE);
  }
  return s;
}

static expr number(const char *digits) {
  return ex_number(strtod(digits, NULL));
}

static term term_of(const char *path, term_role role) {
  spec *s = load(path);
  term t = *first_term(*s->terms, role);
  spec_free(s); /* the first spec still holds the pool */
  return t;
}

/* Returns the count of words that it took. */
static int add_from_words(term_list *terms, char **words) {
  if (strcmp(words[0], "cost") == 0) {
    add_term(terms, term_of(words[1], ROLE_COST));
    return 2;
  }
  if (strcmp(words[0], "level") == 0) {
    term level = term_of(words[1], ROLE_LEVEL);
    level.sigma = number(words[2]);
    add_term(terms, level);
    return 3;
  }
  add_term(terms, (term){ROLE_SET, identity_map(), .bounds = {number(words[1]), number(words[2])}});
  return 3;
}

int main(int count, char **words) {
  spec *s = load(words[1]);
  for (int k = 2; k < count;)
    k += add_from_words(s->terms, words + k);
  text module = {0};
  failure why;
  bool printed = print_cvxpy(&module, s, &why);
  (void)fputs(printed ? text_string(&module) : why.message, printed ? stdout : stderr);
  text_free(&module);
  spec_free(s);
  return printed ? EXIT_SUCCESS : EXIT_FAILURE;
}
