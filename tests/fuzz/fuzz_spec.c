/* Any spec is either refused in its file's name, or can be derived in every format and emitted. */
#include "derive/cvxpy.h"
#include "derive/derive.h"
#include "emit/emit.h"
#include "fuzz.h"

#include <string.h>
#include <unistd.h>

/* A spec can require the files beside it, so it has a folder to itself. */
static char folder[] = "/tmp/polargen-fuzz-XXXXXX", path[sizeof folder + sizeof "/spec.lua"];

static void clean_up(void) {
  (void)unlink(path);
  (void)rmdir(folder);
}

static void write_spec(const uint8_t *bytes, size_t size) {
  if (!*path) {
    REQUIRE(mkdtemp(folder) && atexit(clean_up) == 0);
    (void)snprintf(path, sizeof path, "%s/spec.lua", folder);
  }
  FILE *file = fopen(path, "wb");
  REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

static void print_everything(const spec *s) {
  text out = {0};
  for (document_format format = FORMAT_TEXT; format <= FORMAT_HTML; format++) {
    print_derivation(&out, s, format);
    print_summary(&out, s, format);
  }
  failure why = {""};
  REQUIRE(print_cvxpy(&out, s, &why) || strstr(why.message, "conic form"));
  print_solver_header(&out, s);
  print_solver_source(&out, s, false);
  REQUIRE(strlen(text_string(&out)) == out.length);
  text_free(&out);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  write_spec(bytes, size);
  failure why = {""};
  spec *s = spec_load(path, &why);
  REQUIRE(s || strstr(why.message, "spec.lua"));
  if (s) {
    print_everything(s);
    spec_free(s);
  }
  return 0;
}
