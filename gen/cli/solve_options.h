/* The options of `polargen solve`, checked and turned into a request. */
#ifndef GEN_CLI_SOLVE_OPTIONS_H
#define GEN_CLI_SOLVE_OPTIONS_H

#include "cli/command.h"
#include "solve/run.h"

enum solve_option {
  SOLVE_A,
  SOLVE_B,
  SOLVE_DATA,
  SOLVE_RESPONSE,
  SOLVE_COLUMNS,
  SOLVE_IGNORE,
  SOLVE_POSITIVE,
  SOLVE_ENTRIES,
  SOLVE_PROBES,
  SOLVE_SET,
  SOLVE_CATEGORICAL,
  SOLVE_DROP_MISSING,
  SOLVE_STANDARDIZE,
  SOLVE_SIGMA,
  SOLVE_PENALTY_WEIGHT,
  SOLVE_BUDGET,
  SOLVE_PATH,
  SOLVE_TOL,
  SOLVE_METHOD,
  SOLVE_MAX_ITERATIONS,
  SOLVE_TIME_LIMIT,
  SOLVE_WORKING_SET_LIMIT,
  SOLVE_RANK_LIMIT,
  SOLVE_JSON,
  SOLVE_OUT,
  SOLVE_REPORT,
  SOLVE_HEADER,
  SOLVE_DELIMITER,
  SOLVE_DECIMAL,
  SOLVE_ENCODING,
  SOLVE_OPTION_COUNT
};

extern const option solve_options[SOLVE_OPTION_COUNT];
extern const misnomer solve_misnomers[];

bool take_data_request(const argument *given, data_request *request, failure *why);
bool take_run_request(const argument *given, run_request *request, failure *why);

#endif
