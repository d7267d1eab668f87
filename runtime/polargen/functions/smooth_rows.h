/* Quicker kernels for a smooth sum that is built entry by entry. Closed forms take a batch of rows
 * at once, and the entry's own kernels get only the points that need care. */
#ifndef PG_SMOOTH_ROWS_H
#define PG_SMOOTH_ROWS_H

#include "polargen/functions/entrywise.h"

/* Follows pg_entrywise, where the entry is smooth. */
PG_API void pg_smooth_rows(pg_function *h);

#endif
