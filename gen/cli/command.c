#include "cli/command.h"

#include "cli/options.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const command *const commands[] = {&derive_command, &emit_command, &solve_command,
                                          &list_command, NULL};

static void print_overview(text *out) {
  text_add(out, "polargen derives the dual of a problem, and writes a C solver for it:\n\n"
                "    minimize f(x)  subject to  g(b - A x) <= sigma\n\n"
                "Usage: polargen COMMAND [SPEC] [OPTION]...\n\n");
  for (size_t k = 0; commands[k]; k++)
    text_format(out, "  %-8s %s\n", commands[k]->name, commands[k]->summary);
  text_add(out,
           "\nA SPEC is the name of a ready one, such as lasso, or a Lua file such as:\n\n"
           "    return problem { name = \"fit\", objective = norm1(), constraint = huber(1) }\n\n"
           "`polargen COMMAND --help` lists a command's options, and `polargen --version` gives\n"
           "the version. The manual is `man polargen`.\n");
}

static exit_status run_with_spec(const command *chosen, const invocation *call, output *out) {
  spec *s = NULL;
  if (chosen->takes_spec && !(s = spec_load(call->spec_path, &out->why)))
    return STATUS_REFUSED;
  exit_status status = chosen->run(s, call->given, out);
  if (s)
    spec_free(s);
  return status;
}

static exit_status run_command(const command *chosen, int count, char **words, output *out) {
  invocation call;
  exit_status status = STATUS_DONE;
  if (!parse_invocation(chosen, count, words, &call, &out->why))
    status = STATUS_REFUSED;
  else if (call.wants_help)
    print_help(&out->result, chosen);
  else
    status = run_with_spec(chosen, &call, out);
  invocation_free(chosen, &call);
  return status;
}

static const command *find_command(const char *name) {
  for (size_t k = 0; commands[k]; k++)
    if (strcmp(name, commands[k]->name) == 0)
      return commands[k];
  return NULL;
}

static exit_status dispatch(int count, char **words, output *out) {
  const char *first = count > 0 ? words[0] : "";
  const command *chosen = find_command(first);
  if (chosen)
    return run_command(chosen, count - 1, words + 1, out);
  if (strcmp(first, "--version") == 0) {
    text_add(&out->result, "polargen " POLARGEN_VERSION "\n");
    return STATUS_DONE;
  }
  if (is_help_option(first) || strcmp(first, "help") == 0) {
    if (count > 1 && (chosen = find_command(words[1])))
      print_help(&out->result, chosen);
    else
      print_overview(&out->result);
    return STATUS_DONE;
  }
  (void)failed(&out->why, count > 0 ? "\"%s\" is not a command" : "a command is missing%s", first);
  (void)failed(&out->why, "%s; use derive, emit, solve or list, or see `polargen --help`",
               out->why.message);
  return STATUS_REFUSED;
}

void flush_notes(output *out) {
  for (const char *line = text_string(&out->notes); *line;) {
    size_t length = strcspn(line, "\n");
    (void)fprintf(stderr, "polargen: note: %.*s\n", (int)length, line);
    line += length + (line[length] != '\0');
  }
  text_free(&out->notes);
}

exit_status run_command_line(int count, char **words) {
  output out = {0};
  exit_status status = dispatch(count, words, &out);
  flush_notes(&out);
  if (fputs(text_string(&out.result), stdout) == EOF || fflush(stdout) != 0) {
    (void)failed(&out.why, "standard output: %s", strerror(errno));
    status = STATUS_REFUSED;
  }
  if (*out.why.message)
    (void)fprintf(stderr, "polargen: %s\n", out.why.message);
  text_free(&out.result);
  return status;
}
