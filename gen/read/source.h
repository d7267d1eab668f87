/* A data file while it is being read: its bytes, its lines, and where messages about it go. */
#ifndef GEN_READ_SOURCE_H
#define GEN_READ_SOURCE_H

#include "read/read.h"
#include "read/token.h"

typedef struct source {
  const char *path;
  const read_options *options;
  text *notes;
  failure *why;

  span bytes;
  char newline; /* '\n', or '\r' for a file that has nothing else */
  span mapping; /* what `bytes` lies in: the file mapped into memory, */
  text copy;    /* or this copy of it */
} source;

/* Sets the bytes to those of the file at `path`, which may be a pipe. */
bool open_source(source *file);
void close_source(source *file);

/* Gives back the memory behind a part that has been read, so that a large file does not stay in
 * memory beside its matrix. The part can still be read again. */
void release_bytes(const source *file, span part);

/* Fails with "PATH:LINE: cause", or "PATH: cause" for line 0. */
bool refuse_line(const source *file, size_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

void add_note(const source *file, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A place between two lines. A copy of it reads the same lines again. */
typedef struct cursor {
  const source *file;
  const char *next, *released;
  size_t line; /* the number of the line before it */
} cursor;

cursor start_of(const source *file);

/* Reads a line without its newline. False at the end. */
bool next_line(cursor *place, span *line);

#endif
