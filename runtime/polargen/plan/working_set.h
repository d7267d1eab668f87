/* The part of the problem that has only some columns of A. By the alignment condition, a column can
 * be in the support only if A' y attains f's polar there. */
#ifndef PG_WORKING_SET_H
#define PG_WORKING_SET_H

#include "polargen/base/traits.h"

#if PG_HAS_WORKING_SET

#include "polargen/base/arena.h"
#include "polargen/linear/turned.h"
#include "polargen/problem/problem.h"

typedef struct pg_working_set {
  const pg_problem *whole;
  pg_problem part;
  pg_function f; /* on the chosen columns; its scratch space is set once */
  int *columns, *labels;
  pg_real *weights, *metric, *norms;
  size_t count;
  bool everything;
  bool for_sweeps;          /* which read dense columns in place, and need their order kept */
  pg_real *pack;            /* the part's K, where it fits and pays */
  size_t pack_size, packed; /* its room, and how many leading columns are up to date */
#if PG_HAS_TURNS
  pg_turned turned; /* its values lie at the end of the pack */
#endif
#if PG_HAS_WIDTH
  pg_matrix gathered; /* what the pack holds of a widened A, in place of K */
#endif
} pg_working_set;

/* Two thirds. A set with more of the columns than that saves too little to pay for its rounds. */
PG_INLINE size_t pg_most_of(size_t columns) {
  return columns - columns / 3;
}

/* The choices below need this many vectors of scratch space, as long as x. */
enum { PG_VECTORS_TO_CHOOSE = 4 };

/* Takes the arrays, for a whole problem whose sizes and f are set. */
PG_API void pg_take_working_set(pg_working_set *set, size_t limit, pg_arena *arena);

#if PG_HAS_TURNS
/* A in the other layout, or NULL if that does not fit. Later parts read a copy that is by columns.
 */
PG_API const pg_matrix *pg_turned_matrix(pg_working_set *set);
#endif

/* Both take every column, and the second also copies them if that pays. */
PG_API void pg_choose_whole(pg_working_set *set);
PG_API void pg_choose_all_columns(pg_working_set *set);

/* Those columns that can be nonzero where f is least. Returns whether there are any, or an
 * intercept. */
PG_API bool pg_choose_free_columns(pg_working_set *set, pg_arena scratch);

/* Evenly spaced columns, about `count` of them. False, with the set as it was, if f has no use for
 * working sets. */
PG_API bool pg_sample_columns(pg_working_set *set, size_t count, pg_arena scratch);

/* Chooses about `count` columns: those in use at the point, those chosen now if `keep`, and the
 * best of those that f's prox would use if s were `reach` times as long. */
PG_API void pg_choose_columns(pg_working_set *set, const pg_point *point, size_t count, bool keep,
                              pg_real reach, pg_arena scratch);

#endif
#endif
