#include "base/memory.h"
#include "cli/options.h"
#include "derive/cvxpy.h"
#include "derive/derive.h"

enum { FORMAT, SUMMARY };

static const option options[] = {
    [FORMAT] = {"--format", "text|ascii|markdown|latex|cvxpy",
                "how to write it (default: text, in UTF-8)", .heading = "Options"},
    [SUMMARY] = {"--summary", .help = "only the problem and its dual"}};

static exit_status derive(const spec *s, const argument *given, output *out) {
  static const document_format formats[] = {FORMAT_TEXT, FORMAT_ASCII, FORMAT_MARKDOWN,
                                            FORMAT_LATEX};
  int choice = 0;
  if (!take_choice(&given[FORMAT], &choice, &out->why))
    return STATUS_REFUSED;
  if (choice == COUNT_OF(formats))
    return print_cvxpy(&out->result, s, &out->why) ? STATUS_DONE : STATUS_REFUSED;
  (given[SUMMARY].value ? print_summary : print_derivation)(&out->result, s, formats[choice]);
  return STATUS_DONE;
}

const command derive_command = {.name = "derive",
                                .usage = "polargen derive SPEC [OPTION]...",
                                .summary = "Show the dual of a spec's problem, step by step",
                                .takes_spec = true,
                                .options = options,
                                .option_count = COUNT_OF(options),
                                .run = derive};
