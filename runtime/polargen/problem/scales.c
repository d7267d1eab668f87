#include "polargen/problem/scales.h"

#include "polargen/linear/survey.h"

/* A survey's work, the squares that it finds, and the fit's own. */
enum { SURVEY_VECTORS = 4, SQUARES_AT = 2, FIT_SQUARES_AT = 3 };

size_t pg_scales_needs(const pg_statement *s) {
  return pg_size_product(SURVEY_VECTORS, s->longest + 1);
}

static pg_real *survey_vector(const pg_setup *setup, size_t k) {
  return setup->survey_room + k * (setup->statement.longest + 1);
}

static bool check_maps(const pg_setup *setup, pg_error *error) {
  const pg_statement *s = &setup->statement;
  for (const pg_map *map = s->room.maps; map < s->room.maps + s->map_count; map++) {
    if (!map->source.name ||
        (pg_check_matrix(&map->matrix, error) &&
         pg_survey_columns(&map->matrix, NULL, survey_vector(setup, SQUARES_AT), setup->survey_room,
                           error)))
      continue;
    error->subject = map->source.name;
    return false;
  }
  return true;
}

/* One block by itself, with a scale of 1. */
typedef struct lone_block {
  pg_block block;
  pg_stack stack;
  pg_operator K;
} lone_block;

static void lone_transposed_times(void *context, const pg_real *y, pg_real *s) {
  const lone_block *lone = context;
  pg_transposed_times(&lone->K, y, s);
}

/* Exact for a block that is no more than a stored matrix. Otherwise they are estimates. */
static void find_block_squares(const pg_setup *setup, const pg_block *block, pg_real *squares) {
  size_t n = setup->whole.n, lead = pg_intercept_size(setup);
  pg_error none;
  pg_fill(n, 1, squares);
  if (block->of_fit && block->map_count == 0) {
    pg_copy(n, survey_vector(setup, FIT_SQUARES_AT), squares);
  } else if (!block->of_fit && block->map_count == 1) {
    pg_survey_columns(&block->maps->matrix, NULL, squares + lead, setup->survey_room, &none);
  } else if (block->map_count > 0) {
    lone_block lone = {*block, setup->stack, setup->whole.K};
    lone.block.at = 0;
    lone.block.scale = 1;
    lone.stack.blocks = &lone.block;
    lone.stack.count = 1;
    lone.K.stack = &lone.stack;
    const pg_matrix whole = {.layout = PG_OPERATOR,
                             .rows = block->rows,
                             .cols = n,
                             .transposed_times = lone_transposed_times,
                             .context = &lone};
    pg_survey_columns(&whole, NULL, squares, setup->survey_room, &none);
  }
  if (!block->of_fit)
    pg_fill(lead, 0, squares);
}

static pg_real nearest_power_of_2(pg_real x) {
  int exponent;
  PG_MATH(frexp)(x * pg_sqrt(2), &exponent);
  return x > 0 && x < PG_INF ? PG_MATH(ldexp)(1, exponent - 1) : 1;
}

/* Returns the block's mean square before it is scaled to `wanted`, unless that is NaN. */
static pg_real add_scaled_block(pg_setup *setup, pg_block *block, pg_real wanted, pg_real *own) {
  size_t n = setup->whole.n, lead = pg_intercept_size(setup);
  pg_real *squares = survey_vector(setup, SQUARES_AT);
  find_block_squares(setup, block, squares);
  pg_real mean = pg_sum(n - lead, squares + lead) / (pg_real)(n - lead);
  block->scale = nearest_power_of_2(pg_sqrt(wanted / mean));
  pg_add(n, setup->squares, block->scale * block->scale, squares, setup->squares);
  if (own)
    pg_add(n, own, block->scale * block->scale, squares, own);
  return mean;
}

/* Maps that cancel a constant leave only rounding of the intercept's column. It then gets the size
 * that they give to others. */
static void keep_intercept_ordinary(pg_setup *setup, pg_real mapped_mean) {
  size_t cols = setup->data.A.cols, lead = pg_width_of(&setup->data.A), rows = setup->rows / lead;
  pg_real mean = pg_sum(cols, survey_vector(setup, FIT_SQUARES_AT) + lead) / (pg_real)cols;
  pg_real ordinary = (pg_real)rows * (mapped_mean > 0 && mean > 0 ? mapped_mean / mean : 1);
  for (size_t j = 0; j < lead; j++)
    if (!(setup->squares[j] > PG_EPSILON * ordinary))
      setup->squares[j] = ordinary;
}

bool pg_choose_scales(pg_setup *setup, pg_error *error) {
  const pg_statement *s = &setup->statement;
  size_t n = setup->whole.n;
  pg_real wanted = PG_NAN;
  if (!check_maps(setup, error))
    return false;
  pg_copy(n, setup->squares, survey_vector(setup, FIT_SQUARES_AT));
  pg_fill(n, 0, setup->squares);
  for (size_t k = 0; k < s->term_count; k++) {
    const pg_stated *term = &s->terms[k];
    pg_real *own = setup->term_norms[k];
    bool can_scale = term->h->operands || !term->h->kernels.conjugate;
    if (setup->whole.terms[k].on_x)
      continue;
    pg_fill(own ? n : 0, 0, own);
    for (size_t a = term->first_atom; a < term->end_atom; a++) {
      pg_real mean = add_scaled_block(setup, &s->room.blocks[a], can_scale ? wanted : PG_NAN, own);
      wanted = a == 0 ? mean : wanted;
    }
    for (size_t j = 0; own && j < n; j++)
      own[j] = pg_sqrt(own[j]);
  }
  if (setup->model.intercept)
    keep_intercept_ordinary(setup, wanted);
  return true;
}
