/* A gauge's kernels are the runtime's. Generated code gives it its data. */
#include "emit/kernels/families.h"

static const char *field_of(const gauge *g) {
  return g->kind->data == LABELS ? "labels" : "weights";
}

bool computes_weights(const gauge *g) {
  return any_has_param(g->table.at, g->table.count);
}

static void print_weights_from_params(code *c, const gauge *g) {
  size_t count = g->table.count;
  code_comment(c,
               "Computes the weights, after the gauge's own scratch space, unless the solver has "
               "given h a few of them. Then prepares the gauge.");
  code_line(c, "static bool %s_prepare(pg_function *h, pg_error *error) {", c->role);
  code_line(c, "const %s_params params = params_of(h);", c->spec->name);
  code_line(c, "pg_function gauge = {.size = h->size, .weights = h->weights};");
  code_line(c, "pg_%s(&gauge);", g->kind->name);
  code_line(c, "if (h->weights == %s_weights) {", c->role);
  code_line(c, "pg_real *weights = h->reals + gauge.real_count;");
  code_line(c, "pg_copy(%zu, %s_weights, weights);", count, c->role);
  print_assignments(c, "weights", g->table.at, count, false);
  code_line(c, "h->weights = weights;");
  code_line(c, "}");

  code_line(c, "return gauge.kernels.prepare(h, error);");
  code_line(c, "}");
  code_blank(c);
}

void print_gauge(code *c, const gauge *g) {
  if (g->table.count > 0)
    print_table(c, g->kind->data == LABELS ? "int" : "pg_real",
                pool_format("%s_%s", c->role, field_of(g)), g->table.at, g->table.count);
  if (computes_weights(g))
    print_weights_from_params(c, g);
}

const char *shape_in_c(code *c, const gauge *g, const char *size) {
  return pool_format("pg_shape_of(%s, %s, %s)", size, code_expr(c, g->shape[0]),
                     code_expr(c, g->shape[g->kind->size_count - 1]));
}

/* Returns the constructor's further arguments. */
static const char *print_sizes(code *c, const gauge *g) {
  if (g->kind->block > 0)
    return pool_format(is_widened(c->spec) ? ", %zu * h->width" : ", %zu", g->kind->block);
  if (g->has_free_shape) {
    code_line(c,
              "const size_t side = pg_side_of(h->size%s); /* where X is small, and held whole */",
              c->spec->is_complex ? " / 2" : "");
    return g->kind->size_count == 1 ? ", side" : ", side, side";
  }
  if (has_param_shape(g)) {
    code_line(c, "const pg_shape shape = %s;",
              shape_in_c(c, g, c->spec->is_complex ? "h->size / 2" : "h->size"));
    return g->kind->size_count == 1 ? ", shape.rows" : ", shape.rows, shape.cols";
  }
  const char *sizes = "";
  for (size_t k = 0; k < g->kind->size_count; k++)
    sizes = pool_format("%s, %zu", sizes, (size_t)g->shape[k]->number);
  return sizes;
}

void construct_gauge(code *c, const gauge *g) {
  if (g->vector)
    code_line(c, "h->%s = params_of(h).%s;", field_of(g), g->vector);
  else if (g->table.count > 0)
    code_line(c, "h->%s = %s_%s;", field_of(g), c->role, field_of(g));
  if (g->group_weights) {
    code_line(c, "h->weights = params_of(h).%s;", g->group_weights);
    code_line(c, "h->data_name = \"%s\";", g->group_weights);
  } else if (gauge_has_data(g)) {
    code_line(c, "h->data_name = \"%s\";", g->vector ? g->vector : field_of(g));
  }
  code_line(c, "pg_%s(h%s);", g->kind->constructor ? g->kind->constructor : g->kind->name,
            print_sizes(c, g));
  if (computes_weights(g)) {
    code_line(c, "h->real_count += %zu;", g->table.count);
    code_line(c, "h->kernels.prepare = %s_prepare;", c->role);
  }
}
