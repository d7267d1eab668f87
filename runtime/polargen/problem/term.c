#include "polargen/problem/term.h"

#include "polargen/base/vector.h"

void pg_prox_of_term(const pg_term *t, pg_real step, pg_projection *onto) {
  pg_prox *at = &onto->at;
  onto->rotated = false;
  if (t->role == PG_FREE || t->size == 0) {
    pg_copy(t->size, at->p, at->x);
    pg_fill(t->size, 1, at->slope);
  } else if (t->role == PG_LEVEL) {
    pg_project(t->h, t->aim, onto);
  } else if (t->role == PG_COST) {
    at->theta = step * t->weight;
    t->h->kernels.prox(t->h, at);
    onto->rotated = t->h->kernels.rotate != NULL;
  } else {
    at->theta = step;
    pg_project_extreme(t->h, pg_set_of(t), at);
    at->theta = t->role == PG_IN_MINIMIZERS ? PG_INF : 0;
    onto->rotated = t->h->kernels.rotate && !pg_is_box(t->h, pg_set_of(t));
  }
}
