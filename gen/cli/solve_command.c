#include "base/file.h"
#include "base/memory.h"
#include "cli/solve_options.h"
#include "report/report.h"
#include "solve/measured.h"
#include "solve/scales.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

typedef void printer(text *out, const outcome *found);

static bool is_same_file(const char *path, const char *other) {
  struct stat one, two;
  return other && stat(path, &one) == 0 && S_ISREG(one.st_mode) && stat(other, &two) == 0 &&
         one.st_dev == two.st_dev && one.st_ino == two.st_ino;
}

static bool is_input(const char *path, const spec *s, const data_request *data) {
  bool found = is_same_file(path, data->matrix_path) || is_same_file(path, data->b_path);
  for (size_t k = 0; k < s->file_count; k++)
    found = found || is_same_file(path, s->files[k]);
  for (size_t k = 0; k < data->assignment_count; k++) {
    const char *equals = strchr(data->assignments[k], '=');
    found = found || (equals && is_same_file(path, equals + 1));
  }
  return found;
}

/* Finds out before a long solve, not after it, that its answer could not be saved. */
static bool check_destination(const argument *given, const spec *s, const data_request *data,
                              failure *why) {
  const char *path = given->value, *name = given->option->name;
  if (!path)
    return true;
  if (is_input(path, s, data))
    return failed(why, "%s %s would overwrite an input", name, path);
  struct stat found;
  bool exists = stat(path, &found) == 0;
  if (exists && S_ISDIR(found.st_mode))
    return failed(why, "%s %s is a folder; name a file", name, path);
  char *copy = copy_string(path);
  bool writable = access(exists ? path : dirname(copy), W_OK) == 0 ||
                  failed(why, "%s %s cannot be written: %s", name, path, strerror(errno));
  free(copy);
  return writable;
}

static bool check_destinations(const argument *given, const spec *s, const data_request *data,
                               failure *why) {
  const char *out = given[SOLVE_OUT].value, *report = given[SOLVE_REPORT].value;
  if (out && report && (strcmp(out, report) == 0 || is_same_file(out, report)))
    return failed(why, "--out and --report name the same file");
  return check_destination(&given[SOLVE_OUT], s, data, why) &&
         check_destination(&given[SOLVE_REPORT], s, data, why);
}

static bool save(const char *path, printer *print, const outcome *found, failure *why) {
  text contents = {0};
  print(&contents, found);
  bool saved = write_file(path, &contents, why);
  text_free(&contents);
  return saved;
}

static bool save_answer(const char *path, const outcome *found, output *out) {
  const char *extension = strrchr(path, '.');
  if (extension && strcasecmp(extension, ".json") == 0)
    return save(path, print_json, found, &out->why);
  if (found->count > 1 || found->status != PG_INFEASIBLE)
    return save(path, print_csv, found, &out->why);
  text_format(&out->notes, "%s is not written, as there are no coefficients\n", path);
  return true;
}

static exit_status present(const argument *given, const outcome *found, output *out) {
  const char *answer = given[SOLVE_OUT].value, *report = given[SOLVE_REPORT].value;
  (given[SOLVE_JSON].value ? print_json : print_brief)(&out->result, found);
  bool saved = !answer || save_answer(answer, found, out);
  if (report && !save(report, print_page, found, &out->why))
    saved = false;
  return !saved ? STATUS_REFUSED : found->status == PG_OPTIMAL ? STATUS_DONE : STATUS_NOT_MET;
}

static exit_status solve_problem(const problem *posed, const run_request *request,
                                 const argument *given, output *out) {
  compiled_solver code;
  if (!load_solver(posed->spec, &code, &out->notes, &out->why))
    return STATUS_REFUSED;
  flush_notes(out);
  outcome found;
  exit_status status = STATUS_REFUSED;
  if (run_solver(&code, posed, request, &found, &out->notes, &out->why)) {
    restore_units(&found);
    status = present(given, &found, out);
  }
  outcome_free(&found);
  unload_solver(&code);
  return status;
}

static exit_status solve(const spec *s, const argument *given, output *out) {
  data_request data;
  run_request request;
  spec suited;
  if (!take_data_request(given, &data, &out->why) || !suit_spec(s, &data, &suited, &out->why) ||
      !take_run_request(given, &request, &out->why) ||
      !check_destinations(given, s, &data, &out->why))
    return STATUS_REFUSED;
  problem posed;
  exit_status status = STATUS_REFUSED;
  bool loaded =
      load_problem(&suited, &data, &posed, &out->why) && check_fixed_shape(s, &posed, &out->why);
  text_add(&out->notes, text_string(&posed.notes));
  if (loaded)
    status = solve_problem(&posed, &request, given, out);
  problem_free(&posed);
  return status;
}

const command solve_command = {
    .name = "solve",
    .usage = "polargen solve SPEC --data FILE --response COLUMN --sigma S [OPTION]...\n"
             "       polargen solve SPEC --A FILE --b FILE --sigma S [OPTION]...\n"
             "       polargen solve SPEC --entries FILE --sigma S [OPTION]...",
    .summary = "Compile a spec's solver, and run it on data",
    .takes_spec = true,
    .options = solve_options,
    .option_count = SOLVE_OPTION_COUNT,
    .misnomers = solve_misnomers,
    .run = solve};
