#include "polargen/problem/stated.h"

#include "polargen/linear/widened.h"

void pg_fault_statement(pg_statement *s, const char *subject, const char *message) {
  if (!s->error.subject)
    pg_refuse(&s->error, subject, message, PG_NO_INDEX);
}

static void refuse_new_size(pg_statement *s, const char *subject) {
  pg_fault_statement(s, subject, "must keep the sizes that the solver was built for");
}

void pg_state(pg_statement *s, const pg_model *model) {
  *s = (pg_statement){.data = s->data, .watch = s->watch, .room = s->room, .is_built = s->is_built};
  model->state(s, s->data->params);
}

/* ---- Arguments ---- */

/* The block keeps the scale that the last survey gave it. */
static void take_argument(pg_statement *s, bool of_fit, size_t size) {
  pg_block *block = &s->room.blocks[s->atom_count];
  *block = (pg_block){.rows = size,
                      .of_fit = of_fit,
                      .maps = s->room.maps + s->map_count,
                      .scale = s->is_built ? pg_abs(block->scale) : 1};
  s->room.atoms[s->atom_count] = (pg_atom){0};
  s->longest = pg_more(s->longest, size);
}

void pg_take_x(pg_statement *s) {
  take_argument(s, false, s->data->A.cols);
}

void pg_take_fit(pg_statement *s, pg_argument argument) {
  take_argument(s, true, s->data->A.rows);
  s->room.atoms[s->atom_count].argument = argument;
}

#if PG_HAS_STACK
void pg_subtract_from(pg_statement *s, pg_entries b) {
  pg_atom *atom = &s->room.atoms[s->atom_count];
  atom->subtracts = true;
  atom->before_b = s->room.blocks[s->atom_count].map_count;
  atom->b = b;
  atom->b_size = pg_argument_size(s);
}

size_t pg_argument_size(const pg_statement *s) {
  return s->room.blocks[s->atom_count].rows;
}

/* A map of another size than it was built with is refused, and the old one stays. */
static pg_map *add_map(pg_statement *s, const pg_map *fresh) {
  pg_map *map = &s->room.maps[s->map_count++];
  pg_block *block = &s->room.blocks[s->atom_count];
  if (!s->is_built || map->matrix.rows == fresh->matrix.rows)
    *map = *fresh;
  else
    refuse_new_size(s, fresh->source.name ? fresh->source.name : "params");
  block->map_count++;
  block->rows = pg_more(map->matrix.rows, 1);
  s->longest = pg_more(s->longest, block->rows);
  return map;
}

void pg_map_by_matrix(pg_statement *s, pg_matrix matrix, const char *name) {
  if (PG_HAS_WIDTH)
    matrix = pg_widen(matrix, pg_width_of(&s->data->A));
  if (matrix.rows == 0)
    pg_fault_statement(s, name, "must be set");
  else if (matrix.cols != pg_argument_size(s))
    pg_fault_statement(s, name, "must have a column for each entry of the vector that it maps");
  pg_map *map = add_map(s, &(pg_map){.matrix = matrix, .source = {s->watch, name, matrix}});
  map->matrix = pg_watch_matrix(&map->source);
}

pg_map *pg_map_by_products(pg_statement *s, size_t rows, const size_t shape[2], pg_product *times,
                           pg_product *transposed_times) {
  const pg_matrix matrix = {.layout = PG_OPERATOR,
                            .rows = rows,
                            .cols = pg_argument_size(s),
                            .times = times,
                            .transposed_times = transposed_times};
  pg_map *map = add_map(s, &(pg_map){.matrix = matrix, .shape = {shape[0], shape[1]}});
  if (PG_HAS_WIDTH) {
    map->matrix.width = s->data->A.width;
    map->matrix.stored = PG_OPERATOR;
  }
  map->matrix.context = map;
  return map;
}
#endif

/* ---- Functions ---- */

pg_function pg_blank_function(const pg_statement *s, size_t size) {
  pg_function h = {.size = size, .params = s->data->params, .factor = 1, .unit = 1};
  if (PG_HAS_WIDTH)
    h.width = pg_width_of(&s->data->A);
  return h;
}

static bool has_same_shape(const pg_function *h, const pg_function *other) {
  return h->size == other->size && h->shape[0] == other->shape[0] && h->shape[1] == other->shape[1];
}

pg_function *pg_keep_function(pg_statement *s, const pg_function *fresh) {
  pg_function *h = &s->room.functions[s->function_count++];
  pg_real *reals = s->is_built ? h->reals : NULL;
  int *ints = s->is_built ? h->ints : NULL;
  if (!s->is_built || has_same_shape(h, fresh))
    *h = *fresh;
  else
    refuse_new_size(s, "params");
  h->reals = reals;
  h->ints = ints;
  return h;
}

/* K's block is the negative of what its argument is made of, times a scale that the function takes
 * out again. A gauge does that by its factor. */
void pg_apply(pg_statement *s, pg_real (*define)(pg_function *h)) {
  pg_block *block = &s->room.blocks[s->atom_count];
  const pg_atom *atom = &s->room.atoms[s->atom_count++];
  pg_function fresh = pg_blank_function(s, block->rows);
  fresh.b = block->of_fit ? s->data->b : NULL;
  fresh.factor = define(&fresh);
  fresh.define = define;
  if (fresh.kernels.conjugate)
    fresh.unit = block->scale;
  else
    fresh.factor /= block->scale;
  if (block->of_fit ? atom->argument == PG_OF_FIT : !atom->subtracts)
    block->scale = -block->scale;
  block->signs = atom->argument == PG_OF_MARGIN ? s->data->b : NULL;
  block->h = pg_keep_function(s, &fresh);
  block->h->next = s->latest;
  s->latest = block->h;
}

/* ---- Roles ---- */

void pg_keep_within(pg_statement *s, pg_real sigma) {
  size_t first_atom = s->term_count > 0 ? s->terms[s->term_count - 1].end_atom : 0;
  s->terms[s->term_count++] = (pg_stated){s->latest, first_atom, s->atom_count, sigma};
  s->latest = NULL;
  if (!(sigma >= 0 && sigma < PG_INF))
    pg_fault_statement(s, "params", "must keep the sigma of each `within` finite and not negative");
}

/* The caller's number gives these two their roles. */
void pg_meet_sigma(pg_statement *s) {
  pg_keep_within(s, 0);
}

void pg_minimize(pg_statement *s) {
  pg_keep_within(s, 0);
}

void pg_add_to_fit(pg_statement *s, pg_entries offset) {
  s->offset = offset;
}
