#include "spec/ready.h"

#include "base/embedded.h"
#include "base/pool.h"
#include "spec/names.h"

#include <string.h>
#include <sys/stat.h>

enum { SUMMARY_COLUMN = 34, LINE_WIDTH = 100 };

static const char folder[] = "specs/", extension[] = ".lua";

/* NULL for a file that is not a ready spec. */
static const char *name_of(const embedded *file) {
  if (strncmp(file->path, folder, strlen(folder)) != 0)
    return NULL;
  const char *name = file->path + strlen(folder);
  return pool_format("%.*s", (int)(strlen(name) - strlen(extension)), name);
}

const char *ready_spec(const char *name) {
  struct stat found;
  if (stat(name, &found) == 0 && !S_ISDIR(found.st_mode))
    return NULL;
  return embedded_file(pool_format("%s%s%s", folder, name, extension));
}

const char *ready_spec_advice(const char *path) {
  if (strchr(path, '/'))
    return "";
  guess nearest = {.word = pool_format("%.*s", (int)strcspn(path, "."), path)};
  for (const embedded *file = embedded_files; file->path; file++)
    if (name_of(file))
      consider(&nearest, name_of(file));
  if (nearest.best)
    return pool_format("; did you mean the ready spec '%s'?", nearest.best);
  return strchr(path, '.') ? "" : "; `polargen list` names the ready specs";
}

static void print_summary(text *out, const char *source) {
  size_t used = SUMMARY_COLUMN;
  for (const char *at = source; *at;) {
    size_t length = strcspn(at, " \n");
    if (strncmp(at, "-- ", 3) != 0) {
      bool wraps = used + length >= LINE_WIDTH;
      if (wraps)
        text_format(out, "\n%*s", SUMMARY_COLUMN - 1, "");
      bool ends = length == 0 || at[length - 1] == '.';
      text_format(out, " %.*s", (int)length - (ends && length > 0), at);
      used = (wraps ? SUMMARY_COLUMN : used) + length + 1;
      if (ends)
        return;
    }
    at += length + (at[length] != '\0');
  }
}

void print_ready_specs(text *out) {
  for (const embedded *file = embedded_files; file->path; file++) {
    if (!name_of(file))
      continue;
    text_format(out, "  %-*s", SUMMARY_COLUMN - 3, name_of(file));
    print_summary(out, file->contents);
    text_add(out, "\n");
  }
}
