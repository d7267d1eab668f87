/* The cones of a rule's operands, and from them the cone of their sum. */
#ifndef PG_OPERAND_CONES_H
#define PG_OPERAND_CONES_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone_group.h"

/* What an operand's cone keeps between calls. The first two are in the rule's units: its weight is
 * its factor times the share. */
enum { PG_SHARE, PG_DSHARE, PG_OWN_LEVEL, PG_OWN_STIFFNESS, PG_OWN_CURVED, PG_OPERAND_NUMBERS };

/* One operand at a time, rebuilt in the space that it has in the rule's. */
typedef struct pg_operand_cone {
  const pg_cone *rule;
  const pg_function *h;
  pg_arena rest;
  pg_real *kept;
  pg_cone_group group;
} pg_operand_cone;

PG_API bool pg_operands_have_cones(const pg_function *h);

/* The operands' spaces follow `own` numbers of the rule's. The first call of `next` opens the first
 * operand, and it says false after the last. */
PG_API pg_operand_cone pg_before_operands(const pg_cone *rule, size_t own);
PG_API bool pg_next_operand(pg_operand_cone *o);

/* The calls of a cone, which read and write the operand's part of the rule's arrays. Levels and
 * stiffnesses are in the rule's units. */
PG_API pg_real pg_start_operand(pg_operand_cone *o, pg_real share, pg_real mu);
PG_API void pg_linearize_operand(pg_operand_cone *o, pg_real *level, pg_real *stiffness);
PG_API pg_real pg_aim_operand(pg_operand_cone *o, pg_real target, pg_real correction);
PG_API pg_real pg_follow_operand(pg_operand_cone *o, pg_real dshare);

/* These four cover all operands. */
PG_API pg_real pg_gap_of_operands(const pg_cone *rule, size_t own, pg_real step);
PG_API pg_real pg_bend_of_operands(const pg_cone *rule, size_t own, pg_real step);
PG_API void pg_move_operands(const pg_cone *rule, size_t own, pg_real step);
PG_API void pg_rotate_operands(const pg_cone *rule, size_t own, pg_real *v, bool transposed,
                               bool inverse);

/* The whole need, with the rule's own. */
PG_API size_t pg_operands_needs(const pg_cone *rule, size_t own);

PG_API void pg_stacked_cone(pg_cone *cone);

#endif
#endif
