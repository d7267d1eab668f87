/* The functions whose kernels are tested. A new gauge or catalogue entry joins by being added. */
#include "compiled.h"

#include <string.h>

enum { RANDOM_PLQS = 30 };

#define LOSS(formula) "separable { value = function(r) return " formula " end }"
#define PHI(formula, domain)                                                                       \
  "bregman { phi = function(t) return " formula " end, domain = " domain " }"
#define D "param('d', 1.5)"

static const char *const invented[] = {
    "norm1()",
    "norm1 { 1, 0, 2 * " D ", 3 }",
    "sorted_norm1 { 3 + " D ", 3, 1, 0 }",
    "group_norm { 5, -2, 5, 7, -2 }",
    "nonnegative(elastic_net(param('a', 0.4)))",
    "nonnegative(vapnik(" D "))",
    "nonnegative(" LOSS("sqrt(1 + r^2) - 1") ")",
    D " * huber(0)",
    "plq {}",
    "plq { W = {{1}}, w = {" D "} }",
    "plq { W = {{-1, 0}, {0, -1}}, w = {0, 0}, L = {{1, 0}, {0, 1}}, B = {{1}, {-1}}, offset = {-" D
    ", -" D "} }",
    "plq { W = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}}, w = {1, 1, 2, 2}, B = {{1}, {1}}, offset = {1, "
    "-" D "} }",
    "plq { W = {{1, 0}, {-1, 0}, {0, 1}}, w = {1, " D ", 2}, L = {{1, 0}, {0, 2}} }",
    "plq { W = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}}, w = {1, 1, 1, 1}, B = {{1}, {1}}, offset = "
    "{param('a', 1), param('c', 0.5)} }",
    "plq { W = {{1, 1}, {-1, 1}, {1, -1}, {-1, -1}}, w = {1, " D ", 1, 1} }",
    "plq { W = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, -1}}, w = {0.1, 0.2, 0.1, 0.1, "
    "0.25, 0.15}, L = {{1, 0.5}, {0, 1}} }",
    "plq { W = {{1, 1}, {0, 0}}, w = {0, 2}, L = {{-1, 0}} }",
    "plq { L = {{1, 1}}, offset = {0.5, 0} }",
    PHI("-log(t)", "{0, inf}"),
    PHI("t * log(t / (t + " D ")) + " D " * log(" D " / (t + " D "))", "{0, inf}"),
    PHI("t * log(t) + (" D " - t) * log(" D " - t)", "{0, " D "}"),
    PHI("1 / (2 * t)", "{0, inf}"),
    PHI("t^" D, "{0, inf}"),
    PHI("-sqrt(1 - t^2)", "{-1, 1}"),
    PHI("t^2 / 2", "{0, 3}"),
    PHI("t * log(t) + t^2", "{0, inf}"),
    PHI("t^4 + t^2", "{0, inf}"),
    LOSS(D "^2 * (sqrt(1 + (r / " D ")^2) - 1)"),
    LOSS("log((exp(r / " D ") + exp(-r / " D ")) / 2)"),
    LOSS("log(1 + exp(r - 1))"),
    LOSS("exp(" D " * r) - " D " * r - 1"),
    LOSS("exp(r) + exp(-r) - 2"),
    LOSS("cosh(r / " D ") - 1"),
    LOSS("r * sinh(r)"),
    LOSS("tanh(" D ") * log(cosh(r)) + log1p(" D ") * (expm1(r) - r)"),
    LOSS("log1p(exp(r)) + xlogy(" D ", " D ") + 1"),
    "separable { value = function(r) return r - tanh(r) end, domain = {0, 2} }",
    PHI("xlogy(t, t) + xlogy(" D " - t, 1 - t / " D ")", "{0, " D "}"),
    LOSS("exp(r^2) - 1"),
    LOSS("abs(r) + max(abs(r) - " D ", 0)^2 / (2 * " D ")"),
    LOSS(D " * max(r, 0) + sqrt(1 + r^2)"),
    LOSS("max(r, 0) + max(r, 0)^4"),
    "nonnegative(" LOSS("expm1(abs(r))") ")",
    LOSS("abs(r)^" D),
    LOSS("abs(r) - log(1 + abs(r))"),
    LOSS("0.3 * max(r, 0)^2 + 0.7 * min(r, 0)^2"),
    LOSS("max(abs(r) - 1, 0)^3"),
    LOSS("max(r + 1, 0)^2 + max(r, 0)^4"),
    LOSS("(r - " D ")^2 + 1"),
    LOSS("max(0.1 - r, 0)^2 + log(1 + exp(2 - r))"),
    LOSS("log(exp(r) + exp(-r)) + exp(" D " - r)"),
    LOSS("log(1 + exp(param('d', 1) * r)) + log(1 + exp(-r)) + log(1 + exp(r))"),
    LOSS("abs(" D " * r) - log(1 + abs(" D " * r))"),
    LOSS("r^4 / 4 + r^2 / 2"),
    LOSS("sqrt(1 + r^2) + sqrt(1 + (r - 1)^2)"),
    "separable { value = function(r) return -log(1 - r^2) end, domain = {-1, 1} }",
    "separable { value = function(r) return r^2 end, domain = {-1, 2} }",
    "huber(" D "), complex = true",
    "norm1 { 1, 0, 2 * " D ", 3 }, complex = true",
    "weighted(vapnik(0.5), vector('data')), complex = true",
    LOSS("abs(r) + r^4") ", complex = true",
    "separable { value = function(r) return r^2 end, domain = {-1, 1} }, complex = true",
    "nuclear(3, 2), complex = true",
    "nuclear(), multivariate = true, complex = true",
};

typedef struct subjects {
  const char **at;
  size_t count;
} subjects;

static void add(subjects *s, const char *subject) {
  s->at = pool_grow(s->at, s->count, sizeof subject);
  s->at[s->count++] = subject;
}

static void add_gauges(subjects *s) {
  static const char *const sizes[] = {"", "3", "4, 3"};
  for (const gauge_kind *g = gauge_kinds; g < gauge_kinds + gauge_kind_count; g++) {
    const char *keys = g->of_responses ? ", multivariate = true" : "";
    const char *call = pool_format("%s(%s)", g->name,
                                   g->data == NO_DATA ? sizes[g->size_count] : "vector('data')");
    add(s, pool_format("%s%s", call, keys));
    if (g->ignores_signs) {
      add(s, pool_format("nonnegative(%s)%s", call, keys));
      add(s, pool_format("%s%s, complex = true", call, keys));
    }
  }
}

/* Each line of the catalogue in `polargen list`, with a param for each argument. */
static void add_catalogue(subjects *s) {
  text list = {0};
  spec_print_vocabulary(&list);
  const char *line = strchr(strstr(pool_take(&list), "The catalogue"), '\n');
  for (; line[1] == ' '; line = strchr(line + 1, '\n')) {
    const char *argument = strchr(line, '(') + 1;
    const char *call = pool_format("%.*s", (int)(argument - line - 3), line + 3);
    for (int k = 0; *argument != ')'; k++, argument += 1 + strcspn(argument + 1, ",)"))
      call = pool_format("%s%sparam('a%d', %g)", call, k ? ", " : "", k, 0.4 + 0.3 * k);
    add(s, pool_format("%s)", call));
  }
}

static int draw(uint64_t *seed, int count) {
  return (int)(count * random_uniform(seed));
}

/* With `one_each`, a row has at most one entry that is not zero. */
static const char *random_matrix(uint64_t *seed, int rows, int cols, bool one_each,
                                 double diagonal) {
  text out = {0};
  for (int i = 0; i < rows; i++) {
    int only = diagonal != 0 ? i % cols : draw(seed, cols);
    for (int j = 0; j < cols; j++) {
      double entry = one_each && j != only ? 0 : 0.5 * (draw(seed, 7) - 3);
      text_format(&out, "%s%g", j ? ", " : "{",
                  j == only && diagonal != 0 ? entry + (entry < 0 ? -diagonal : diagonal) : entry);
    }
    text_add(&out, "}, ");
  }
  return pool_take(&out);
}

static const char *random_list(uint64_t *seed, int count, int least) {
  text out = {0};
  for (int k = 0; k < count; k++)
    text_format(&out, "%g, ", 0.25 * (least + draw(seed, 5)));
  return pool_take(&out);
}

/* Only a bounded U gets an offset, so that the function is finite somewhere. */
static const char *random_plq(uint64_t *seed, bool decoupled) {
  int order = 1 + draw(seed, 3), block = 1 + draw(seed, order), faces = draw(seed, 2 * order + 2);
  bool bounded = draw(seed, 2);
  const char *W = random_matrix(seed, faces, order, decoupled, 0), *w = random_list(seed, faces, 0);
  const char *L = random_matrix(seed, draw(seed, order + 1), order, decoupled, 0);
  const char *B = random_matrix(seed, order, block, decoupled, 4);
  for (int k = 0; bounded && k < 2 * order; k++) {
    W = pool_format("%s{", W);
    for (int j = 0; j < order; j++)
      W = pool_format("%s%d, ", W, j == k / 2 ? 1 - 2 * (k % 2) : 0);
    W = pool_format("%s}, ", W);
    w = pool_format("%s%d, ", w, 1 + k % 2);
  }
  return pool_format("plq { W = {%s}, w = {%s}, L = {%s}, B = {%s}, offset = {%s} }", W, w, L, B,
                     bounded ? random_list(seed, order, -2) : "");
}

const char **list_subjects(size_t *count) {
  subjects s = {0};
  add_gauges(&s);
  add_catalogue(&s);
  for (size_t k = 0; k < COUNT_OF(invented); k++)
    add(&s, invented[k]);
  uint64_t seed = 7;
  for (int k = 0; k < RANDOM_PLQS; k++)
    add(&s, random_plq(&seed, k % 2));
  *count = s.count;
  return s.at;
}
