/* Threads for the runtime's sparse products. */
#ifndef GEN_SOLVE_TEAM_H
#define GEN_SOLVE_TEAM_H

#include "polargen/linear/team.h"

/* Of up to `size` threads, this one among them, for sums of up to `length` numbers. NULL if that
 * would be this one alone. */
pg_team *start_team(size_t size, size_t length);
void stop_team(pg_team *team);

#endif
