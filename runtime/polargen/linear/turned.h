/* A copy of a stored matrix in the other layout, for steps that read it the other way. */
#ifndef PG_TURNED_H
#define PG_TURNED_H

#include "polargen/base/traits.h"

#if PG_HAS_TURNS

#include "polargen/base/arena.h"
#include "polargen/linear/matrix.h"

typedef struct pg_turned {
  pg_matrix a; /* with no rows until it has been made */
  size_t room; /* for entries */
  int *ints;
} pg_turned;

/* Takes room for a sparse copy's indices. Its values go wherever pg_turn is told. */
PG_API pg_turned pg_take_turned(pg_arena *arena, size_t lines, size_t room);

PG_API size_t pg_stored_entries(const pg_matrix *a);

/* For a dense or a sparse A whose entries fit the room. */
PG_API void pg_turn(pg_turned *turned, const pg_matrix *a, pg_real *values);

#endif
#endif
