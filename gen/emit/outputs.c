#include "emit/outputs.h"

#include "base/file.h"
#include "base/memory.h"
#include "emit/fill.h"
#include "emit/lines.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef enum file_standing { MISSING, CURRENT, OUTDATED, FOREIGN, UNREADABLE } file_standing;

text *add_output(outputs *all, const char *format, ...) {
  all->files = reallocate(all->files, all->count + 1, sizeof *all->files);
  output *added = &all->files[all->count++];
  *added = (output){0};
  size_t length = strlen(all->folder);
  text_add(&added->path, all->folder);
  text_add(&added->path, length > 0 && all->folder[length - 1] != '/' ? "/" : "");
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&added->path, format, arguments);
  va_end(arguments);
  return &added->contents;
}

void free_outputs(outputs *all) {
  for (size_t i = 0; i < all->count; i++) {
    text_free(&all->files[i].path);
    text_free(&all->files[i].contents);
  }
  free(all->files);
}

static bool has_mark(const char *contents) {
  const char *mark = strstr(contents, GENERATED_MARK);
  return mark && mark < line_at(contents).end;
}

/* Git may have given a committed file Windows line endings. */
static bool has_same_lines(const text *found, const char *wanted) {
  const char *at = text_string(found), *end = at + found->length;
  for (; at < end && *wanted; at++, wanted++) {
    at += at[0] == '\r' && at[1] == '\n';
    if (*at != *wanted)
      return false;
  }
  return at == end && !*wanted;
}

static file_standing inspect(const output *file, failure *why) {
  struct stat status;
  if (lstat(file->path.chars, &status) != 0 && (errno == ENOENT || errno == ENOTDIR))
    return MISSING;
  if (stat(file->path.chars, &status) == 0 && !S_ISREG(status.st_mode))
    return FOREIGN;
  text found = {0};
  file_standing standing = UNREADABLE;
  if (read_file(file->path.chars, &found, why))
    standing = has_mark(text_string(&found)) ? OUTDATED : FOREIGN;
  if (standing == OUTDATED && has_same_lines(&found, file->contents.chars))
    standing = CURRENT;
  text_free(&found);
  return standing;
}

emit_outcome check_outputs(outputs *all, text *log, failure *why) {
  text stale = {0};
  emit_outcome outcome = EMIT_DONE;
  for (size_t i = 0; i < all->count && outcome != EMIT_FAILED; i++) {
    const char *path = all->files[i].path.chars;
    file_standing standing = inspect(&all->files[i], why);
    if (standing == CURRENT) {
      text_format(log, "unchanged %s\n", path);
      continue;
    }
    outcome = standing == UNREADABLE ? EMIT_FAILED : EMIT_STALE;
    text_format(&stale, "%s is %s; ", path, standing == MISSING ? "missing" : "stale");
  }
  if (outcome == EMIT_STALE)
    failed(why, "%srun the same command without --check", stale.chars);
  text_free(&stale);
  return outcome;
}

static bool may_write(output *file, failure *why) {
  file_standing standing = inspect(file, why);
  file->is_current = standing == CURRENT;
  if (standing == FOREIGN)
    return failed(why,
                  "%s: polargen did not write this, and will not replace it; move it, or choose "
                  "another folder",
                  file->path.chars);
  return standing != UNREADABLE;
}

static bool stage_output(staged_file *staged, const output *file, failure *why) {
  char *folder = copy_string(file->path.chars), *name = strrchr(folder, '/');
  if (name)
    name[1] = '\0';
  bool ok = !name || make_folders(folder, why);
  free(folder);
  return ok && stage_file(staged, file->path.chars, &file->contents, why);
}

/* No file is replaced until the drafts of all are on disk. */
static bool replace_all(const outputs *all, failure *why) {
  staged_file *staged = allocate(all->count, sizeof *staged);
  bool ok = true;
  for (size_t i = 0; i < all->count && ok; i++)
    ok = all->files[i].is_current || stage_output(&staged[i], &all->files[i], why);
  for (size_t i = 0; i < all->count; i++)
    if (staged[i].draft && ok)
      ok = commit_file(&staged[i], why);
    else if (staged[i].draft)
      discard_file(&staged[i]);
  free(staged);
  return ok;
}

emit_outcome write_outputs(outputs *all, text *log, failure *why) {
  for (size_t i = 0; i < all->count; i++)
    if (!may_write(&all->files[i], why))
      return EMIT_FAILED;
  if (!replace_all(all, why))
    return EMIT_FAILED;
  for (const output *file = all->files; file < all->files + all->count; file++)
    text_format(log, "%s %s\n", file->is_current ? "unchanged" : "wrote", file->path.chars);
  return EMIT_DONE;
}
