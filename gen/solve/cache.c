/* An entry is KEY.so, where the key is a hash of the source and of how it is compiled. It is built
 * in a folder of its own and then renamed, so runs side by side need no lock, and one that is
 * killed leaves no broken entry. It ends with a hash of itself, because loading a damaged one would
 * crash. */
#include "solve/cache.h"

#include "base/file.h"
#include "base/hash.h"
#include "base/memory.h"
#include "solve/adapter.h"
#include "solve/compiler.h"

#include <amd.h>
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define SCRATCH_PREFIX "polargen-build-"

enum { SEAL_LENGTH = sizeof(digest) - 1, ABANDONED_SECONDS = 3600 };

static char *path_in(const char *folder, const char *name) {
  text path = {0};
  text_format(&path, "%s%s/%s", *folder == '-' ? "./" : "", folder, name);
  return path.chars;
}

static const char *variable(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

/* NULL if the environment names no place for it. */
static char *cache_folder(void) {
  const char *own = variable("POLARGEN_CACHE_DIR"), *caches = variable("XDG_CACHE_HOME");
  if (own)
    return copy_string(own);
  if (caches && *caches == '/')
    return path_in(caches, "polargen");
  return variable("HOME") ? path_in(variable("HOME"), ".cache/polargen") : NULL;
}

/* Code that is loaded from the folder runs as the user, so nobody else may write there. */
static bool prepare_folder(const char *folder, failure *why) {
  mode_t mask = umask(077);
  bool made = make_folders(folder, why);
  (void)umask(mask);
  struct stat found;
  return made && ((stat(folder, &found) == 0 && (found.st_uid == geteuid() || found.st_uid == 0) &&
                   !(found.st_mode & S_IWOTH)) ||
                  failed(why, "%s: other users can write there", folder));
}

static void remove_scratch(const char *folder) {
  static const char *const names[] = {"solver.c", "solver.so", "log"};
  for (size_t k = 0; k < COUNT_OF(names); k++) {
    char *path = path_in(folder, names[k]);
    (void)unlink(path);
    free(path);
  }
  (void)rmdir(folder);
}

/* Removes what killed runs left behind. */
static void sweep(const char *folder) {
  DIR *listing = opendir(folder);
  for (struct dirent *entry; listing && (entry = readdir(listing));) {
    char *path = path_in(folder, entry->d_name);
    struct stat found;
    if (strncmp(entry->d_name, SCRATCH_PREFIX, strlen(SCRATCH_PREFIX)) == 0 &&
        lstat(path, &found) == 0 && S_ISDIR(found.st_mode) &&
        difftime(time(NULL), found.st_mtime) > ABANDONED_SECONDS)
      remove_scratch(path);
    free(path);
  }
  if (listing)
    (void)closedir(listing);
}

static bool seal(const char *path, failure *why) {
  text object = {0};
  bool sealed = read_file(path, &object, why);
  if (sealed) {
    text_add(&object, hash_bytes(text_string(&object), object.length).hex);
    sealed = write_file(path, &object, why);
  }
  text_free(&object);
  return sealed;
}

static bool is_sealed(const char *path) {
  text object = {0};
  failure ignored;
  bool sealed = read_file(path, &object, &ignored) && object.length > SEAL_LENGTH;
  size_t length = object.length - SEAL_LENGTH;
  sealed = sealed && strcmp(hash_bytes(object.chars, length).hex, object.chars + length) == 0;
  text_free(&object);
  return sealed;
}

static bool open_library(const char *path, compiled_solver *code, failure *why) {
  code->library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (!code->library)
    return failed(why, "the compiled solver cannot be loaded: %s", dlerror());
  void *model = dlsym(code->library, "pg_adapter_model");
  void *fill = dlsym(code->library, "pg_adapter_fill");
  if (!model || !fill) {
    unload_solver(code);
    return failed(why, "%s is not a solver; does CC name a C compiler?", path);
  }
  pg_model (*describe)(void);
  memcpy(&describe, &model, sizeof describe);
  memcpy(&code->fill_params, &fill, sizeof code->fill_params);
  code->model = describe();
  code->model.lent_to_range = PG_NEWTON | PG_INTERIOR | PG_WORKING_SET | PG_FITS | PG_REPAIRS;
  code->model.parts |= PG_SPARSE_FACTOR;
  code->model.order_by_degree = amd_2;
  return true;
}

/* A source to compile: for this program to load as `code`, or else to be linked to `runtime`. */
typedef struct order {
  text source;
  compiled_solver *code;
  const char *runtime;
} order;

static bool deliver(const order *wanted, const char *path, failure *why) {
  return !wanted->code || open_library(path, wanted->code, why);
}

/* Compiles and loads the source, and then keeps it as `entry` unless that is NULL. */
static build_outcome build_in_scratch(const char *scratch, const order *wanted, const char *entry,
                                      failure *why) {
  char *file = path_in(scratch, "solver.c"), *object = path_in(scratch, "solver.so");
  char *log = path_in(scratch, "log");
  build_outcome outcome = BAD_FOLDER;
  if (write_file(file, &wanted->source, why)) {
    if (!compile_shared(file, wanted->runtime, object, log, why))
      outcome = BAD_COMPILER;
    else if (seal(object, why) && deliver(wanted, object, why))
      outcome = BUILT;
  }
  if (outcome == BUILT && entry && rename(object, entry) != 0 && !wanted->code) {
    (void)failed(why, "%s: %s", entry, strerror(errno));
    outcome = BAD_FOLDER;
  }
  free(file);
  free(object);
  free(log);
  return outcome;
}

static build_outcome build_under(const char *folder, const order *wanted, const char *entry,
                                 failure *why) {
  char *scratch = path_in(folder, SCRATCH_PREFIX "XXXXXX");
  build_outcome outcome = BAD_FOLDER;
  if (mkdtemp(scratch)) {
    outcome = build_in_scratch(scratch, wanted, entry, why);
    remove_scratch(scratch);
  } else {
    (void)failed(why, "%s: %s", folder, strerror(errno));
  }
  free(scratch);
  return outcome;
}

static char *entry_for(const char *folder, const text *source) {
  text recipe = {0}, name = {0};
  print_compiler_identity(&recipe);
  text_add(&recipe, text_string(source));
  text_format(&name, "%s.so", hash_bytes(recipe.chars, recipe.length).hex);
  char *entry = path_in(folder, name.chars);
  text_free(&recipe);
  text_free(&name);
  return entry;
}

/* Adds the entry's path to `path`, unless that is NULL. */
static build_outcome find_or_build(const order *wanted, text *path, failure *why) {
  char *folder = cache_folder();
  build_outcome outcome = BAD_FOLDER;
  if (!folder) {
    (void)failed(why, "HOME is not set");
  } else if (prepare_folder(folder, why)) {
    char *entry = entry_for(folder, &wanted->source);
    outcome = BUILT;
    if (!is_sealed(entry) || !deliver(wanted, entry, why)) {
      sweep(folder);
      outcome = build_under(folder, wanted, entry, why);
    }
    if (path)
      text_add(path, entry);
    free(entry);
  }
  free(folder);
  return outcome;
}

bool load_solver(const spec *s, compiled_solver *code, text *notes, failure *why) {
  order wanted = {.code = code};
  print_adapted_source(&wanted.source, s);
  failure cause;
  build_outcome outcome = find_or_build(&wanted, NULL, &cause);
  if (outcome == BAD_FOLDER) {
    text_format(notes,
                "the solver is not cached (%s); POLARGEN_CACHE_DIR can name another folder\n",
                cause.message);
    outcome = build_under(variable("TMPDIR") ? variable("TMPDIR") : "/tmp", &wanted, NULL, &cause);
  }
  text_free(&wanted.source);
  return outcome == BUILT ||
         failed(why, outcome == BAD_FOLDER ? "cannot build the solver in TMPDIR either: %s" : "%s",
                cause.message);
}

build_outcome cache_solver(const spec *s, const char *runtime, text *path, failure *why) {
  order wanted = {.runtime = runtime};
  text_add(&wanted.source, "#pragma GCC visibility push(default)\n#define POLARGEN_USE_AMD\n");
  print_adapted_source(&wanted.source, s);
  build_outcome outcome = find_or_build(&wanted, path, why);
  text_free(&wanted.source);
  return outcome;
}

void unload_solver(compiled_solver *code) {
  (void)dlclose(code->library);
  code->library = NULL;
}
