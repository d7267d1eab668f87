/* Whole files and folders. Each failure reads "PATH: cause". */
#ifndef GEN_BASE_FILE_H
#define GEN_BASE_FILE_H

#include "base/failure.h"
#include "base/text.h"

/* Appends the file's bytes, which may include NULs. */
bool read_file(const char *path, text *out, failure *why);

/* Replaces the file in one step: a reader sees the old contents or the new, never a part.
 * A symbolic link is followed. A device or a pipe, such as /dev/stdout, is simply written to. */
bool write_file(const char *path, const text *contents, failure *why);

/* `write_file` in two steps, so that several files can be replaced together or not at all. */
typedef struct staged_file {
  char *path, *draft;
} staged_file;

/* Writes a draft beside the file. On success, exactly one of the next two calls must follow. */
bool stage_file(staged_file *staged, const char *path, const text *contents, failure *why);
bool commit_file(staged_file *staged, failure *why);
void discard_file(staged_file *staged);

/* Makes the folder and any missing parents. */
bool make_folders(const char *path, failure *why);

#endif
