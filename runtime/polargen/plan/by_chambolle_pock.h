/* Chambolle-Pock as a stage. */
#ifndef PG_BY_CHAMBOLLE_POCK_H
#define PG_BY_CHAMBOLLE_POCK_H

#include "polargen/base/traits.h"

#if PG_HAS_CP

#include "polargen/plan/stages.h"

/* On whichever side is the cheaper, of those that the spec allows. A patience of 0 has no end. */
PG_API void pg_run_chambolle_pock(pg_stages *st, long patience);

#if PG_HAS_SYSTEM
/* How many second-order steps the finish that follows will take. */
enum { PG_BEFORE_NEWTON = 4, PG_BEFORE_INTERIOR = 7, PG_BEFORE_SPECTRAL = 12 };

/* For as long as it is on course to cost less than that finish. Returns false, without a step, if
 * second-order steps cost little more than its own. */
PG_API bool pg_begin_by_chambolle_pock(pg_stages *st, int finish);
#endif

#endif
#endif
