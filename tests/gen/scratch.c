#define _XOPEN_SOURCE 700

#include "scratch.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[] = "/tmp/polargen-test-XXXXXX";

int enter_scratch(void **state) {
  (void)state;
  pool_hold();
  return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)status, (void)type, (void)walk;
  return remove(path);
}

int leave_scratch(void **state) {
  (void)state;
  pool_release();
  return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void put_file(const char *path, const char *contents) {
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  assert_true(fputs(contents, file) >= 0);
  assert_int_equal(fclose(file), 0);
}

spec *try_source(const char *source, failure *why) {
  put_file("spec.lua", source);
  return spec_load("spec.lua", why);
}

spec *load_source(const char *source) {
  failure why;
  spec *s = try_source(source, &why);
  if (!s)
    fail_msg("%s\nwas refused: %s", source, why.message);
  return s;
}

const char *with_constraint(const char *constraint) {
  return pool_format("return problem { name = 'fit', objective = norm1(), constraint = %s }",
                     constraint);
}

void assert_contains(const char *whole, const char *part) {
  if (!strstr(whole, part))
    fail_msg("'%s' is not in:\n%s", part, whole);
}

void assert_refused(const char *source, const char *place, const char *cause) {
  failure why;
  if (try_source(source, &why))
    fail_msg("%s\nwas not refused", source);
  assert_contains(why.message, place);
  assert_contains(why.message, cause);
}
