/* Chambolle-Pock, with reflection, Halpern averaging and restarts (Lu, Peng and Yang). */
#ifndef PG_CHAMBOLLE_POCK_H
#define PG_CHAMBOLLE_POCK_H

#include "polargen/monitor.h"

/* Works on the monitor's part: on its perspective dual, or on the primal. Gives up when it looks
 * set to need more than `patience` further steps, or never if that is 0. */
PG_API void pg_chambolle_pock(pg_monitor *monitor, bool on_primal, long patience, pg_arena scratch);

PG_API size_t pg_chambolle_pock_needs(size_t m, size_t n);

#endif
