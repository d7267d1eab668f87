#include "cli/command.h"

static exit_status list(const spec *s, const argument *given, output *out) {
  (void)s;
  (void)given;
  spec_print_vocabulary(&out->result);
  return STATUS_DONE;
}

const command list_command = {.name = "list",
                              .usage = "polargen list",
                              .summary =
                                  "List the ready specs, and the functions that a spec can call",
                              .run = list};
