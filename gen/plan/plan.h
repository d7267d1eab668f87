/* The stages that a spec's solver takes, chosen from the traits of its terms. */
#ifndef GEN_PLAN_PLAN_H
#define GEN_PLAN_PLAN_H

#include "plan/traits.h"

typedef struct stage {
  const char *name, *reason;
  const char *module;           /* in polargen/plan */
  const char *condition, *call; /* in C, of `st` and `warm`; the first may be NULL */
} stage;

typedef struct plan {
  trait_set traits;
  const char *premise; /* what it rests on, in prose */
  stage *stages;
  size_t count;
} plan;

plan plan_of(const spec *s);

#endif
