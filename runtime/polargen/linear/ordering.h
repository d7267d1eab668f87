/* Orders of elimination that keep the factor of a sum of elements sparse. An element is a set of
 * unknowns, all of which it couples. */
#ifndef PG_ORDERING_H
#define PG_ORDERING_H

#include "polargen/linear/lines.h"
#include "polargen/linear/minimum_degree.h"

/* The unknowns of each element, and the elements of each unknown. Only the `count` unknowns from
 * `first` on are to be ordered. */
typedef struct pg_mesh {
  pg_lines elements, unknowns;
  int first, count;
} pg_mesh;

/* Each writes `count` unknowns to `order`, or returns false. */

/* Nested dissection of a picture with these sides, stored by columns, whose edges may wrap around.
 * Refuses elements that are scattered over it. */
PG_API bool pg_dissect_picture(const pg_mesh *mesh, const size_t sides[2], int *order);

PG_API bool pg_order_by_degree(const pg_mesh *mesh, pg_minimum_degree *library, int *order,
                               pg_pool scratch);

#endif
