/* The files built into the program: the runtime, the templates, the ready specs, and the .lua, .css
 * and .in files under gen/. Paths are relative to the root of the repository. */
#ifndef GEN_BASE_EMBEDDED_H
#define GEN_BASE_EMBEDDED_H

typedef struct embedded {
  const char *path, *contents;
} embedded;

/* Sorted by path. A NULL path follows the last. */
extern const embedded embedded_files[];

/* The contents, or NULL if there is no such file. */
const char *embedded_file(const char *path);

#endif
