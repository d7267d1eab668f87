#include "report/forms.h"

static const form_words forms[FORM_COUNT] = {
    [PG_BY_SIGMA] = {.key = "sigma",
                     .name = "sigma",
                     .noun = "sigma",
                     .option = "--sigma",
                     .minimized = "objective",
                     .limited = "misfit",
                     .low_end = "least",
                     .high_end = "empty model",
                     .course = "sigma falls"},
    [PG_BY_PENALTY_WEIGHT] = {.key = "penalty_weight",
                              .name = "penalty weight",
                              .noun = "the penalty weight",
                              .option = "--penalty-weight",
                              .minimized = "misfit + weight * objective",
                              .low_end = "best fit",
                              .high_end = "start of a path",
                              .course = "the weight falls",
                              .problem = "minimizes misfit + weight * objective"},
    [PG_BY_BUDGET] = {.key = "budget",
                      .name = "budget",
                      .noun = "the budget",
                      .option = "--budget",
                      .minimized = "misfit",
                      .limited = "objective",
                      .low_end = "empty model",
                      .high_end = "near the best fit",
                      .course = "the budget rises",
                      .problem = "minimizes the misfit, with an objective of at most the budget"}};

const form_words *words_of(const outcome *found) {
  return &forms[found->request->form];
}

double minimized_value(const outcome *found, double objective, double misfit) {
  if (found->request->form == PG_BY_PENALTY_WEIGHT)
    return misfit + last_point(found)->number * objective;
  return found->request->form == PG_BY_SIGMA ? objective : misfit;
}

double limited_value(const outcome *found, double objective, double misfit) {
  if (found->request->form == PG_BY_PENALTY_WEIGHT)
    return NAN;
  return found->request->form == PG_BY_SIGMA ? misfit : objective;
}
