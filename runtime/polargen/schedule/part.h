/* The scheduling of a part that lacks some of the columns. */
#ifndef PG_PART_H
#define PG_PART_H

#include "polargen/base/traits.h"

#if PG_HAS_WORKING_SET

#include "polargen/schedule/state.h"

/* Makes the latest point the part's local one, and sets when the whole is to judge. */
PG_API void pg_resume_on_part(pg_scheduler *s, pg_pace pace);

PG_API void pg_count_effort(pg_scheduler *s, bool second_order);
PG_API void pg_hasten_if_hopeless(pg_scheduler *s, pg_real objective, pg_real bound);

/* After a verdict on a point whose y proves `bound` on the part: has the part been outgrown? */
PG_API void pg_judge_growth(pg_scheduler *s, pg_real bound);

#endif
#endif
