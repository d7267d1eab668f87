#include "base/memory.h"
#include "cli/command.h"
#include "emit/emit.h"
#include "spec/names.h"

enum { FOLDER, STANDALONE, PYTHON, CHECK, DEPFILE };

static const option options[] = {
    [FOLDER] = {"-o", "DIR", "the folder for NAME.h and NAME.c", .heading = "Options"},
    [STANDALONE] = {"--standalone", .help = "include the runtime, so as to link with libm alone"},
    [PYTHON] = {"--python", .help = "add a package that pip can install"},
    [CHECK] = {"--check", .help = "write nothing, and fail if DIR is out of date"},
    [DEPFILE] = {"--depfile", "FILE", "write a make rule that lists the spec's files"}};

static void note_clash(const spec *s, text *notes) {
  const char *header = header_at_odds_with(s->name);
  if (header)
    text_format(notes,
                "<%s.h> also has names that begin with %s_, so a program may be unable to use "
                "both it and %s.h; another name for the problem avoids that\n",
                header, s->name, s->name);
}

static exit_status emit(const spec *s, const argument *given, output *out) {
  emit_options wanted = {.folder = given[FOLDER].value,
                         .standalone = given[STANDALONE].value != NULL,
                         .python = given[PYTHON].value != NULL,
                         .check = given[CHECK].value != NULL,
                         .depfile = given[DEPFILE].value};
  if (!wanted.folder) {
    (void)failed(&out->why, "emit needs a folder to write to: -o DIR");
    return STATUS_REFUSED;
  }
  note_clash(s, &out->notes);
  failure why;
  emit_outcome outcome = emit_solver(s, &wanted, &out->result, &why);
  if (outcome == EMIT_DONE)
    return STATUS_DONE;
  out->why = why;
  return outcome == EMIT_STALE ? STATUS_NOT_MET : STATUS_REFUSED;
}

const command emit_command = {.name = "emit",
                              .usage = "polargen emit SPEC -o DIR [OPTION]...",
                              .summary = "Write a solver for a spec, in C",
                              .takes_spec = true,
                              .options = options,
                              .option_count = COUNT_OF(options),
                              .run = emit};
