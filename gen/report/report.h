/* The forms in which `polargen solve` gives what it found. */
#ifndef GEN_REPORT_REPORT_H
#define GEN_REPORT_REPORT_H

#include "solve/run.h"

/* A screenful for a person. */
void print_brief(text *out, const outcome *found);

/* Everything, with numbers that read back exactly. */
void print_json(text *out, const outcome *found);

/* The coefficients: one row each, or for a path one row a point. */
void print_csv(text *out, const outcome *found);

/* An HTML page that needs no other file and no script. */
void print_page(text *out, const outcome *found);

#endif
