#include "base/embedded.h"

#include <string.h>

const char *embedded_file(const char *path) {
  for (const embedded *file = embedded_files; file->path; file++)
    if (strcmp(file->path, path) == 0)
      return file->contents;
  return NULL;
}
