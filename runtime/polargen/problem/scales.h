/* The scales of a stack's blocks, which give each about the same norm as the first. */
#ifndef PG_SCALES_H
#define PG_SCALES_H

#include "polargen/base/traits.h"

#if PG_HAS_STACK

#include "polargen/problem/setup.h"

PG_API size_t pg_scales_needs(const pg_statement *s);

/* Checks the caller's maps. The setup's squares are those of the fit, and become those of K. The
 * problem must then be stated again. */
PG_API bool pg_choose_scales(pg_setup *setup, pg_error *error);

#endif
#endif
