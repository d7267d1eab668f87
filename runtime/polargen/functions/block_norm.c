#include "polargen/functions/block_norm.h"

#include "polargen/cones/pair_cone.h"
#include "polargen/convex/groups.h"
#include "polargen/functions/group_norm.h"

static bool block_norm_prepare(pg_function *h, pg_error *error) {
  (void)error;
  pg_make_consecutive_groups(h, h->shape[0]);
  return true;
}

void pg_block_norm(pg_function *h, size_t length) {
  pg_group_norm(h);
  h->kernels.prepare = block_norm_prepare;
  h->shape[0] = length;
  if (PG_HAS_INTERIOR && length == 2 && !h->weights)
    h->cone = pg_pair_cone;
  h->sparse = false; /* a working set would need labels */
}
