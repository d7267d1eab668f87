#include "read/source.h"

#include "base/file.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Smaller files are copied, and larger ones are released in steps of this size. */
enum { LARGE_FILE = 1 << 22 };

static bool map_file(source *file) {
  struct stat about;
  if (stat(file->path, &about) != 0 || !S_ISREG(about.st_mode) || about.st_size < LARGE_FILE)
    return false;
  int descriptor = open(file->path, O_RDONLY);
  if (descriptor < 0)
    return false;
  const char *start = mmap(NULL, (size_t)about.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  (void)close(descriptor);
  if (start == MAP_FAILED)
    return false;
  file->bytes = file->mapping = (span){start, start + about.st_size};
  return true;
}

bool open_source(source *file) {
  if (map_file(file))
    return true;
  if (!read_file(file->path, &file->copy, file->why))
    return false;
  const char *start = text_string(&file->copy);
  file->bytes = (span){start, start + file->copy.length};
  return true;
}

void close_source(source *file) {
  if (file->mapping.start)
    (void)munmap((void *)file->mapping.start, span_length(file->mapping));
  file->mapping = (span){0};
  text_free(&file->copy);
}

void release_bytes(const source *file, span part) {
  if (!file->mapping.start)
    return;
  part.start -= (part.start - file->mapping.start) % sysconf(_SC_PAGESIZE);
  (void)madvise((void *)part.start, span_length(part), MADV_DONTNEED);
}

bool refuse_line(const source *file, size_t line, const char *format, ...) {
  text message = {0};
  text_format(&message, line ? "%s:%zu: " : "%s: ", file->path, line);
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&message, format, arguments);
  va_end(arguments);
  (void)failed(file->why, "%s", text_string(&message));
  text_free(&message);
  return false;
}

void add_note(const source *file, const char *format, ...) {
  text_format(file->notes, "%s: ", file->path);
  va_list arguments;
  va_start(arguments, format);
  text_vformat(file->notes, format, arguments);
  va_end(arguments);
  text_add(file->notes, "\n");
}

cursor start_of(const source *file) {
  return (cursor){.file = file, .next = file->bytes.start, .released = file->bytes.start};
}

bool next_line(cursor *place, span *line) {
  const char *end = place->file->bytes.end;
  if (place->next - place->released >= LARGE_FILE) {
    release_bytes(place->file, (span){place->released, place->next});
    place->released = place->next;
  }
  if (place->next == end)
    return false;
  const char *newline = memchr(place->next, place->file->newline, (size_t)(end - place->next));
  *line = (span){place->next, newline ? newline : end};
  place->next = newline ? newline + 1 : end;
  place->line++;
  return true;
}
