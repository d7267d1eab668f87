/* Specs written to a temporary folder, which is the working folder while a group of tests runs. */
#ifndef TESTS_GEN_SCRATCH_H
#define TESTS_GEN_SCRATCH_H

#include "base/memory.h"
#include "function/terms.h"
#include "spec/spec.h"
#include "support/check.h"

/* The set-up and the tear-down of a group. The pool is held between them. */
int enter_scratch(void **state);
int leave_scratch(void **state);

void put_file(const char *path, const char *contents);

/* Loads spec.lua with these contents. The first fails the test if it is refused. */
spec *load_source(const char *source);
spec *try_source(const char *source, failure *why);

/* A spec on one line with this constraint, and norm1() as its objective. */
const char *with_constraint(const char *constraint);

void assert_contains(const char *whole, const char *part);

/* Fails unless the source is refused with a message that holds both the place and the cause. */
void assert_refused(const char *source, const char *place, const char *cause);

#endif
