/* The method of multipliers on a factor whose rank is found on the way.
 *
 * A round descends on the merit, drops the columns that are dying, and offers W to the certificate.
 * Then it adds the eigenvectors of S that exceed the weight, and moves the multipliers. */
#ifndef PG_ROUNDS_H
#define PG_ROUNDS_H

#include "polargen/certificate/factored.h"
#include "polargen/low_rank/atoms.h"
#include "polargen/low_rank/balance.h"
#include "polargen/low_rank/quasi_newton.h"
#include "polargen/schedule/state.h"

typedef struct pg_rounds {
  pg_scheduler *scheduler;
  size_t rank_limit;
  bool is_cramped;         /* that limit kept the last search's atoms out */
  pg_real first_stiffness; /* of the last cold start */
  pg_merit merit;
  pg_quasi_newton descent; /* which has W */
  pg_atoms atoms;
  pg_balancer balancer;
  pg_tile balanced; /* the same X, as it is offered */
  pg_factored_certificate certificate;
} pg_rounds;

PG_API void pg_take_rounds(pg_rounds *r, pg_scheduler *s, const pg_lifting *l, size_t rank_limit,
                           pg_arena *arena);

/* Learns the scales of new measurements. Returns the length of an ordinary fit with f(X) = 1. */
PG_API pg_real pg_survey_lifting(pg_rounds *r);

/* Runs until the scheduler has ended, or nothing more is gained. If `warm`, it starts from W and
 * the multipliers as the last run left them. */
PG_API void pg_run_rounds(pg_rounds *r, bool warm);

#endif
