/* A function h as the interior-point method sees it: a conic form of s in weight dh(p), with slack
 * variables and multipliers of its own. The method owns p and the weight. After a step (dp, dw) the
 * cone's linear model promises
 *
 *   s     = base + T' diag(curvature) T dp + border dw,
 *   level = the value that `aim` returned + <border, dp> - stiffness dw,
 *
 * where the level is the bound on h(p) that the cone's variables hold. */
#ifndef PG_CONE_H
#define PG_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/convex/function.h"

typedef struct pg_cone pg_cone;

/* A constructor receives this zeroed, with the first group of fields set, and fills in the second.
 */
struct pg_cone {
  const pg_function *h;
  size_t size;
  bool on_rows; /* p is a residual, which starts outside any subspace that h's domain lies in */
  bool has_equations; /* another cone holds the entries whose bounds are equal */
  pg_real radius;     /* near which h(p) will end, if h's square may stand in for it; otherwise 0 */

  size_t real_count;
  bool curved; /* long steps can outrun the model; `start` may set this */
  /* Puts the variables well inside, with complementary products near mu, and returns their sum
   * over mu. `curvature` holds an ordinary length for each entry of p. */
  pg_real (*start)(pg_cone *cone, pg_real mu);
  /* `curvature` holds a positive diagonal to add to h's own Hessian, and `border` zeros. Leaves the
   * sum in the form above, and sets `stiffness` and `level`. */
  void (*linearize)(pg_cone *cone);
  /* Adds to `base`, aiming for products of `target` less `correction` times those of the last
   * direction. */
  pg_real (*aim)(pg_cone *cone, pg_real target, pg_real correction);
  /* Completes the direction from dp and dw. Returns 1 over the longest step that stays inside. */
  pg_real (*follow)(pg_cone *cone);
  pg_real (*gap)(const pg_cone *cone, pg_real step); /* the sum of the products after that step */
  pg_real (*bend)(const pg_cone *cone,
                  pg_real step); /* if curved: the level's rise over its model */
  void (*move)(pg_cone *cone, pg_real step);
  /* Optional. v := T v, T' v, or the inverse of either. */
  void (*rotate)(const pg_cone *cone, pg_real *v, bool transposed, bool inverse);

  const pg_real *p, *dp;
  pg_real weight, dw, stiffness, level;
  pg_real *curvature, *border, *base;
  pg_real *reals;
};

#endif
#endif
