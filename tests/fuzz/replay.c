/* Runs a fuzz target on the files that are named, without libFuzzer. */
#include "base/file.h"
#include "base/memory.h"
#include "fuzz.h"

#include <string.h>

int main(int argc, char **argv) {
  REQUIRE(argc > 1);
  for (int k = 1; k < argc; k++) {
    text contents = {0};
    failure why;
    (void)fprintf(stderr, "%s\n", argv[k]);
    REQUIRE(read_file(argv[k], &contents, &why));
    /* An exact copy, so that a sanitizer sees any byte read past its end. */
    uint8_t *bytes = memcpy(allocate(contents.length, 1), text_string(&contents), contents.length);
    (void)LLVMFuzzerTestOneInput(bytes, contents.length);
    free(bytes);
    text_free(&contents);
  }
  return 0;
}
