/* Sweeps for an f that is a weighted sum of the 2-norms of groups. */
#ifndef PG_GROUP_SWEEPS_H
#define PG_GROUP_SWEEPS_H

#include "polargen/base/traits.h"

#if PG_HAS_GROUP_SWEEPS

#include "polargen/methods/sweeps.h"

PG_API pg_coupling pg_group_coupling(void);

#endif
#endif
