/* Minimises a quadratic model of the misfit plus `weight` times a model of f.
 *
 * Sweeps of coordinate steps find the support, and conjugate gradients on that support take over
 * when they slow down. Entry j of f is modelled by max(lo_j x, hi_j x) + ridge_j x^2 / 2. */
#ifndef PG_SWEEPS_H
#define PG_SWEEPS_H

#include "polargen/linear/hessian.h"
#include "polargen/schedule/scheduler.h"

typedef struct pg_sweeps pg_sweeps;

/* What an f that couples its entries adds. */
typedef struct pg_coupling {
  /* Steps in each block, and leaves in lo, hi and ridge a model that has f's slopes at x. */
  void (*sweep)(pg_sweeps *q);
  /* image += weight times what f's Hessian at `from` has beside the ridge, times d. */
  void (*bend)(const pg_sweeps *q, const pg_real *from, const pg_real *d, pg_real *image);
  /* scaled += what the inverse of a block's Hessian has beside that of its diagonal, times u. */
  void (*scale)(const pg_sweeps *q, const pg_real *from, const pg_real *u, pg_real *scaled);
  /* What f exceeds its quadratic model about `from` by at x, times the weight. */
  pg_real (*excess)(const pg_sweeps *q, const pg_real *from, const pg_real *x);
} pg_coupling;

struct pg_sweeps {
  pg_hessian H;
  const pg_term *f;
  pg_coupling coupling; /* or zeros */
  pg_scheduler *scheduler;
  pg_real weight, *lo, *hi, *ridge;
  pg_real *stiffness; /* for the coupling; 0 when H is new */
  pg_real *x, *state; /* the latter of the model's K' y */
  pg_real gain;       /* by which the model of the misfit has fallen */
  pg_real noise;      /* the rounding of `moved` */
  /* Over a sweep, the squares of its steps in the metric of H, and of f's slopes in the dual one.
   */
  pg_real moved, slopes;
  bool has_turned;          /* the sweep changed the support */
  long passes, most_passes; /* over the columns */
  pg_arena scratch;
};

/* Takes the arrays, and leaves the rest of the arena as scratch space, of the size given next. */
PG_API void pg_take_sweeps(pg_sweeps *q, size_t m, size_t n, pg_arena *arena);
PG_API size_t pg_sweeps_scratch(size_t m, size_t n);

/* Sweeps until the error is at most `goal` or the passes run out, and returns it. It is relative to
 * f's slopes, so that a change of the weight by 1% makes an error of about that. */
PG_API pg_real pg_sweep(pg_sweeps *q, pg_real goal);

/* Follows a sweep that left this error. Moves toward the best point of x's face at which f has
 * risen by `rise`, and takes the weight that goes with it. A rise of 0 leaves f free
 * and the weight as it is. False, with nothing changed, if the face has no better point. */
PG_API bool pg_slide(pg_sweeps *q, pg_real rise, pg_real error, pg_real goal);

/* Counts a step, if there may be another. */
PG_INLINE bool pg_may_sweep(const pg_sweeps *q) {
  return q->passes < q->most_passes && pg_count_step(q->scheduler, false);
}

PG_INLINE pg_real pg_f_of_sweeps(const pg_sweeps *q) {
  return q->f->h->kernels.value(q->f->h, q->x + q->f->at);
}

#endif
