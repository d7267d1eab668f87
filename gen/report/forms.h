/* What differs between the three forms of a problem, in the output. */
#ifndef GEN_REPORT_FORMS_H
#define GEN_REPORT_FORMS_H

#include "solve/run.h"

typedef struct form_words {
  const char *key;  /* in JSON and CSV */
  const char *name; /* as a heading */
  const char *noun; /* in a sentence */
  const char *option;
  const char *minimized; /* what the lower bound is a bound on */
  const char *limited;   /* what the number limits, or NULL */
  const char *low_end, *high_end;
  const char *course;  /* of a path */
  const char *problem; /* what is solved, if it is not the problem that the spec states */
} form_words;

const form_words *words_of(const outcome *found);

/* The values of those two at the last point's number. The second is NaN if nothing is limited. */
double minimized_value(const outcome *found, double objective, double misfit);
double limited_value(const outcome *found, double objective, double misfit);

#endif
