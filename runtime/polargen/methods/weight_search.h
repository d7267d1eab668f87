/* The weight of f at which the minimiser of a model meets sigma, or the budget. */
#ifndef PG_WEIGHT_SEARCH_H
#define PG_WEIGHT_SEARCH_H

#include "polargen/methods/sweeps.h"

/* The weight changes by at most this factor at a time, over which the support about doubles. */
#define PG_WEIGHT_STRIDE PG_REAL(0.35)

typedef struct pg_weight_search {
  pg_sweeps *q;
  const pg_term *g;
  pg_real misfit;     /* before q's gain; for the 2-norm, half its square */
  pg_real rate;       /* at which f rises as the weight falls */
  pg_real floor;      /* under which the weight may not go, */
  bool is_descending; /* and would */
} pg_weight_search;

/* How far the weight seems to be from its mark, as a share of itself. */
PG_API pg_real pg_weight_miss(const pg_weight_search *w);

/* Follows a sweep that left this error, and goes on until that and the miss are within the goal. */
PG_API void pg_search_for_weight(pg_weight_search *w, pg_real error, pg_real goal);

#endif
