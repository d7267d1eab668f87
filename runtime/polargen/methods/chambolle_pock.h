/* Chambolle-Pock, with reflection, Halpern averaging and restarts (Lu, Peng and Yang). */
#ifndef PG_CHAMBOLLE_POCK_H
#define PG_CHAMBOLLE_POCK_H

#include "polargen/base/traits.h"

#if PG_HAS_CP

#include "polargen/schedule/scheduler.h"

/* Works on the scheduler's part: on its perspective dual, or on the primal. Only a problem whose
 * one cost is f has that dual; for any other, the primal's iteration is also that of Lagrange's.
 * Gives up when it looks set to need more than `patience` further steps, or never if that is 0. */
PG_API void pg_chambolle_pock(pg_scheduler *scheduler, bool on_primal, long patience,
                              pg_arena scratch);

PG_API size_t pg_chambolle_pock_needs(const pg_problem *p);

#endif
#endif
