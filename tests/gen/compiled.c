#include "compiled.h"

#include "emit/emit.h"
#include "emit/kernels.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static const char exports[] =
    "pg_real (*const define)(pg_function *) = define_constraint;\n"
    "pg_real (*const define_other)(pg_function *) = define_objective;\n"
    "bool (*const check)(const void *, size_t, size_t, pg_error *) = check_data;\n";

static void assert_lines_fit(const char *code) {
  for (; *code; code += strcspn(code, "\n") + 1)
    assert_at_most((double)strcspn(code, "\n"), 100);
}

compiled *compile(const char *constraint) {
  static int count = 0;
  compiled *c = allocate(1, sizeof *c);
  c->spec = load_source(with_constraint(constraint));
  c->f = &misfit_of(*c->spec->terms)->f->h;
  c->seed = 1;
  assert_true(c->spec->input_count <= MOST_TEST_INPUTS);
  text source = {0};
  print_solver_header(&source, c->spec);
  text_add(&source, "#include \"polargen/base/elementary.h\"\n");
  print_kernel_includes(&source, c->spec);
  size_t start = source.length;
  print_kernels(&source, c->spec);
  assert_lines_fit(source.chars + start);
  text_add(&source, exports);
  put_file("kernels.c", pool_take(&source));
  const char *library = pool_format("./kernels%d.so", count++);
  /* NOLINTNEXTLINE(cert-env33-c) */
  assert_int_equal(
      system(pool_format("'%s' -std=c99 -pedantic -Wall -Wextra -Wshadow -Werror -O1 -fPIC "
                         "-shared -I'%s' kernels.c -o %s -lm",
                         TEST_COMPILER, TEST_RUNTIME, library)),
      0);
  c->library = dlopen(library, RTLD_NOW);
  assert_non_null(c->library);
  memcpy(&c->define, dlsym(c->library, "define"), sizeof c->define);
  memcpy(&c->check, dlsym(c->library, "check"), sizeof c->check);
  return c;
}

void discard(compiled *c) {
  free(c->h.reals);
  free(c->h.ints);
  dlclose(c->library);
  spec_free(c->spec);
  free(c);
}

long double evaluate(const compiled *c, expr e, expr variable, double at) {
  binding bindings[MOST_TEST_INPUTS + 1] = {{variable, at, NULL}};
  for (size_t k = 0; k < c->spec->input_count; k++)
    bindings[k + 1] =
        (binding){ex_param(c->spec->inputs[k].name), c->params[k].number, &bindings[k]};
  return ex_evaluate(e, &bindings[c->spec->input_count]);
}

/* The first two entries are at the ends of the domain, where those belong to it. */
static double draw_b(compiled *c, const curve *phi, size_t i) {
  double lo = (double)evaluate(c, phi->domain.lo, NULL, 0),
         hi = (double)evaluate(c, phi->domain.hi, NULL, 0);
  if (i < 2 && !ex_is_infinite(i ? phi->limits.hi : phi->limits.lo))
    return i ? hi : lo;
  lo = isfinite(lo) ? lo : fmin(hi, 3) - 6;
  return lo + (0.05 + 0.9 * random_uniform(&c->seed)) * (isfinite(hi) ? hi - lo : 6);
}

void draw_data(compiled *c, double param) {
  for (size_t k = 0; k < c->spec->input_count; k++) {
    const spec_input *input = &c->spec->inputs[k];
    if (input->kind == INPUT_NUMBER)
      c->params[k].number = isnan(param) ? input->fallback : param;
    else
      c->params[k].array = input->kind == INPUT_LABELS ? (void *)c->labels : c->weights;
  }
  double weight = 3;
  for (size_t i = 0; i < MOST_ENTRIES; i++) {
    weight *= i % 4 == 3 ? 1 : 0.7 + 0.3 * random_uniform(&c->seed);
    c->weights[i] = i < 10 ? weight : 0;
    c->labels[i] = 7 * (int)(4 * random_uniform(&c->seed)) - 10;
    if (is_bregman(c->f))
      c->b[i] = draw_b(c, &c->f->smooth->dual, i);
  }
}

bool prepare(compiled *c, size_t size) {
  const gauge *g = c->f->gauge;
  size_t width = (size_t)(c->spec->is_complex ? 2 : 1) * (c->spec->multivariate ? 2U : 1U);
  if (size == 0)
    size = g && gauge_length(g) ? gauge_length(g) * width : 12;
  if (!c->check(c->params, size / width, 1, &c->error))
    return false;
  free(c->h.reals);
  free(c->h.ints);
  c->h = (pg_function){.size = size, .params = c->params, .b = c->b, .width = width};
  assert_true(c->define(&c->h) > 0);
  c->h.reals = allocate(c->h.real_count, sizeof(double));
  c->h.ints = allocate(c->h.int_count, sizeof(int));
  return !c->h.kernels.prepare || c->h.kernels.prepare(&c->h, &c->error);
}

pair prox_at(compiled *c, double theta, const double *metric, const double *p) {
  pair at = {.theta = theta};
  for (size_t i = 0; i < c->h.size; i++) {
    at.p[i] = p[i];
    at.metric[i] = metric ? metric[i] : 1;
    at.x[i] = (double[]){NAN, 1e300, -INFINITY, 0, 0.1}[i % 5];
  }
  at.value = c->h.kernels.prox(&c->h, &(pg_prox){theta, metric, at.p, at.x, at.slope});
  for (size_t i = 0; i < c->h.size; i++)
    at.s[i] = (at.p[i] - at.x[i]) / (theta * at.metric[i]);
  return at;
}

pair draw_pair(compiled *c, double theta, double unit, bool with_metric) {
  vector p = {0}, metric = {0};
  for (size_t i = 0; i < c->h.size; i++) {
    p[i] = unit * random_normal(&c->seed);
    metric[i] = exp(random_normal(&c->seed));
  }
  if (c->h.kernels.tie)
    c->h.kernels.tie(&c->h, metric);
  return prox_at(c, theta, with_metric ? metric : NULL, p);
}

double dot(const compiled *c, const double *a, const double *b) {
  double total = 0;
  for (size_t i = 0; i < c->h.size; i++)
    total += a[i] * b[i];
  return total;
}

double conjugate_value(const compiled *c, const double *s) {
  return c->h.kernels.conjugate ? c->h.kernels.conjugate(&c->h, s) : 0;
}

double perspective_polar(const compiled *c, const double *z, double offset) {
  double lo = fmax(c->h.kernels.polar(&c->h, z), 1e-30), hi = 1e30;
  for (int step = 0; step < 64; step++) {
    double level = sqrt(lo) * sqrt(hi);
    vector s;
    for (size_t i = 0; i < c->h.size; i++)
      s[i] = z[i] / level;
    *(level * conjugate_value(c, s) <= -offset ? &hi : &lo) = level;
  }
  return hi < 1e29 ? hi : INFINITY;
}
