/* Semismooth Newton steps on the dual, inside the proximal method of multipliers. It needs only the
 * prox of f and of g with their derivatives, and its x has exact zeros. */
#ifndef PG_NEWTON_H
#define PG_NEWTON_H

#include "polargen/monitor.h"
#include "polargen/system.h"

/* Works on the monitor's part for up to `budget` steps. The first proximal step is `boldness` times
 * the natural length: large from a good start, small from a poor one. */
PG_API void pg_newton(pg_monitor *monitor, pg_system *system, pg_real boldness, long budget,
                      pg_arena scratch);

PG_API size_t pg_newton_needs(size_t m, size_t n);

#endif
