#include "base/file.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool failed_at(const char *path, failure *why) {
  return failed(why, "%s: %s", path, strerror(errno));
}

bool read_file(const char *path, text *out, failure *why) {
  FILE *file = fopen(path, "rb");
  if (!file)
    return failed_at(path, why);
  char block[1 << 16];
  for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0;)
    text_add_bytes(out, block, count);
  bool ok = !ferror(file) || failed_at(path, why);
  (void)fclose(file);
  return ok;
}

/* Leaves the cause of a failure in errno. */
static bool write_and_close(int descriptor, const text *contents) {
  size_t done = 0;
  while (done < contents->length) {
    ssize_t count = write(descriptor, contents->chars + done, contents->length - done);
    if (count < 0 && errno != EINTR)
      break;
    done += count > 0 ? (size_t)count : 0;
  }
  return close(descriptor) == 0 && done == contents->length;
}

/* Unlike mkstemp, this gives the file the permissions that the user's umask asks for. */
static int open_draft(const char *path, text *draft) {
  for (unsigned attempt = 0;; attempt++) {
    text_free(draft);
    text_format(draft, "%s.%ld-%u.tmp", path, (long)getpid(), attempt);
    int descriptor = open(draft->chars, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0 || errno != EEXIST)
      return descriptor;
  }
}

static void release(staged_file *staged) {
  free(staged->path);
  free(staged->draft);
  *staged = (staged_file){0};
}

bool stage_file(staged_file *staged, const char *path, const text *contents, failure *why) {
  char *resolved = realpath(path, NULL);
  staged->path = resolved ? resolved : copy_string(path);
  text draft = {0};
  int descriptor = open_draft(staged->path, &draft);
  staged->draft = draft.chars;
  struct stat old;
  if (descriptor >= 0 && stat(staged->path, &old) == 0)
    (void)fchmod(descriptor, old.st_mode & 0777);
  if (descriptor >= 0 && write_and_close(descriptor, contents))
    return true;
  failed_at(path, why);
  discard_file(staged);
  return false;
}

bool commit_file(staged_file *staged, failure *why) {
  if (rename(staged->draft, staged->path) == 0) {
    release(staged);
    return true;
  }
  failed_at(staged->path, why);
  discard_file(staged);
  return false;
}

void discard_file(staged_file *staged) {
  (void)unlink(staged->draft);
  release(staged);
}

bool write_file(const char *path, const text *contents, failure *why) {
  struct stat old;
  if (stat(path, &old) == 0 && !S_ISREG(old.st_mode)) {
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    return (descriptor >= 0 && write_and_close(descriptor, contents)) || failed_at(path, why);
  }
  staged_file staged;
  return stage_file(&staged, path, contents, why) && commit_file(&staged, why);
}

static bool make_folder(const char *path, failure *why) {
  if (mkdir(path, 0777) == 0)
    return true;
  int cause = errno;
  struct stat found;
  if (stat(path, &found) != 0)
    return failed(why, "%s: %s", path, strerror(cause));
  return S_ISDIR(found.st_mode) || failed(why, "%s: %s", path, strerror(ENOTDIR));
}

bool make_folders(const char *path, failure *why) {
  char *prefix = copy_string(path);
  bool ok = true;
  for (char *at = prefix; ok && *at; at++)
    if (*at == '/' && at > prefix) {
      *at = '\0';
      ok = make_folder(prefix, why);
      *at = '/';
    }
  free(prefix);
  return ok && make_folder(path, why);
}
