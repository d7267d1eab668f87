/* A solver's state, and the course of each call that computes with it. */
#ifndef PG_CALLS_H
#define PG_CALLS_H

#include "polargen/plan/stages.h"
#include "polargen/problem/pose.h"
#include "polargen/result.h"

struct pg_solver {
  pg_setup setup;
  pg_stages stages;
  pg_answers answers;
  void *params;     /* the copy that the data points to */
  bool warm;        /* the certificate's best pair is the last answer */
  bool same_matrix; /* and its products still hold */
  struct {
    pg_wide base;
    pg_real least, empty;
  } range; /* the last one found, whose ends are the base plus these */
};

/* Drops all that was computed from A. */
PG_API void pg_forget_matrix(struct pg_solver *solver);

/* The check of the data that a new solver makes. */
PG_API bool pg_check_first_data(struct pg_solver *solver, pg_error *error);

/* Solves, or recovers x from y if that is not NULL. */
PG_API pg_result pg_answer(struct pg_solver *solver, const pg_settings *settings, const pg_real *y,
                           pg_real *x);

/* ---- The steps of a call ---- */

/* For a solver with these parts. */
PG_API bool pg_check_settings(const pg_settings *settings, unsigned parts, pg_error *error);

/* Checks everything, and starts the clock and the counts. */
PG_API bool pg_begin_call(struct pg_solver *solver, const pg_settings *settings, pg_error *error);

/* A call makes another attempt whenever its fit chases an outlier. */
PG_API void pg_begin_attempt(struct pg_solver *solver, pg_question question, pg_real number);

/* Makes attempts until one has a status. */
PG_API void pg_solve_question(struct pg_solver *solver, pg_question question, pg_real number,
                              bool may_resume);

/* False after a spoiled product, of which nothing is kept. */
PG_API bool pg_check_callbacks(struct pg_solver *solver, pg_error *error);

#endif
