#include "polargen/problem/place.h"

PG_HOT
static void place_fit(const pg_setup *setup, pg_argument argument, bool is_shifted, pg_real *c) {
  const pg_entries *offset = &setup->statement.offset;
  const pg_real *b = setup->data.b;
  for (size_t i = 0; i < setup->rows; i++) {
    pg_real shift = is_shifted ? pg_shift_at(setup, i) : 0;
    if (argument == PG_OF_RESIDUAL)
      c[i] = b[i] - pg_entry_of(offset, i) - shift;
    else if (argument == PG_OF_FIT)
      c[i] = pg_entry_of(offset, i) + shift;
    else
      c[i] = 1 - b[i] * pg_entry_of(offset, i) - b[i] * shift;
  }
}

#if PG_HAS_STACK
static void place_block(const pg_setup *setup, const pg_atom *atom, const pg_block *block,
                        bool is_shifted) {
  const pg_stack *stack = &setup->stack;
  size_t before = atom->before_b;
  pg_real *start = stack->spare[0];
  if (block->of_fit) {
    place_fit(setup, atom->argument, is_shifted, start);
  } else {
    for (size_t i = 0; i < (atom->subtracts ? atom->b_size : setup->data.A.cols); i++)
      start[i] = pg_entry_of(&atom->b, i);
    if (PG_HAS_WIDTH && setup->model.is_complex && !atom->b.name) /* a number is real */
      for (size_t i = 1; i < atom->b_size; i += 2)
        start[i] = 0;
  }
  pg_scale(block->rows, pg_abs(block->scale), pg_through_maps(stack, block, before, start),
           setup->c + block->at);
}
#endif

void pg_place_c(pg_setup *setup, bool is_shifted) {
  const pg_statement_room *room = &setup->statement.room;
  if (PG_HAS_STACK && setup->whole.K.stack) {
    for (size_t k = 0; k < setup->stack.count; k++)
      place_block(setup, &room->atoms[k], &room->blocks[k], is_shifted);
  } else {
    place_fit(setup, room->atoms->argument, is_shifted, setup->c);
  }
  if (PG_HAS_SIGNS && setup->signs)
    for (size_t i = 0; i < setup->rows; i++)
      setup->signs[i] = room->atoms->argument == PG_OF_MARGIN ? setup->data.b[i] : -1;
}

size_t pg_measure_from_minimizer(const pg_setup *setup, pg_term *t, pg_real *away) {
  const pg_real *c = setup->c + t->at;
  size_t unattained = 0;
  pg_fill(t->size, 0, away);
  t->least = t->h->kernels.minimizer(t->h, &(pg_prox){1, NULL, c, away, away + t->size});
  for (size_t i = 0; i < t->size; i++) {
    unattained += !pg_is_finite(away[i]);
    away[i] = pg_is_finite(away[i]) ? c[i] - away[i] : 0;
  }
  return unattained;
}
