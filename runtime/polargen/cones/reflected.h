/* A Hessian D - v v' in each group, where D is diagonal, as T' diag(curvature) T: T multiplies by
 * the root of D and then reflects the rank-one term onto a coordinate. The cone's scratch space
 * starts with that root and the reflection's vector. */
#ifndef PG_REFLECTED_H
#define PG_REFLECTED_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"
#include "polargen/convex/groups.h"

/* Factors group k, whose D is in cone->curvature and whose v is any multiple of `direction`.
 * `remainder` is 1 - <v, D^-1 v>, which the caller can find without cancellation. */
PG_API void pg_factor_reflected(pg_cone *cone, int k, const pg_real *direction, pg_real remainder);

PG_API void pg_rotate_reflected(const pg_cone *cone, pg_real *v, bool transposed, bool inverse);

/* Makes T the identity on group k, whose Hessian is the diagonal as it stands. */
PG_API void pg_leave_unreflected(pg_cone *cone, int k);

#endif
#endif
