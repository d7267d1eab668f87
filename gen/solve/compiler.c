#include "solve/compiler.h"

#include "base/file.h"
#include "base/memory.h"
#include "read/token.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* The runtime is left undefined, for this program to supply. Apple's linker must be told so. */
#ifdef __APPLE__
#define SHARED "-shared -undefined dynamic_lookup"
#else
#define SHARED "-shared"
#endif

static const char flags[] = "-std=c99 -O3 -fopenmp-simd -DPG_OPENMP_SIMD -fno-math-errno "
                            "-fno-trapping-math -fPIC -fvisibility=hidden " SHARED;

static const char *compiler(void) {
  const char *chosen = getenv("CC");
  return chosen && chosen[strspn(chosen, " \t")] ? chosen : "cc";
}

/* The model and the features of the first processor, or nothing where they cannot be told. */
static void print_processor(text *out) {
  static const char *const keys[] = {"vendor_id", "cpu", "model", "flags",
                                     "Features",  "CPU", "isa"};
  FILE *file = fopen("/proc/cpuinfo", "r");
  char *line = NULL;
  size_t room = 0;
  while (file && getline(&line, &room, file) > 1)
    for (size_t k = 0; k < COUNT_OF(keys); k++)
      if (strncmp(line, keys[k], strlen(keys[k])) == 0 && !strstr(line, "MHz"))
        text_add(out, line);
  free(line);
  if (file)
    (void)fclose(file);
}

void print_compiler_identity(text *out) {
  text_format(out, "%s %s\n", compiler(), flags);
  print_processor(out);
}

/* A command's words, with a NULL after the last. */
typedef struct word_list {
  char **words;
  size_t count;
} word_list;

static void add_word(word_list *list, span word) {
  list->words = reallocate(list->words, list->count + 2, sizeof *list->words);
  list->words[list->count] =
      memcpy(allocate(span_length(word) + 1, 1), word.start, span_length(word));
  list->words[++list->count] = NULL;
}

static void add_words(word_list *list, const char *line) {
  span rest = span_of(line);
  for (span word = next_word(&rest); word.start < word.end; word = next_word(&rest))
    add_word(list, word);
}

/* How a command ended: the cause if it could not be started, or else the status from waitpid. */
typedef struct ending {
  int error, status;
} ending;

static ending run_logged(char **words, const char *log) {
  posix_spawn_file_actions_t actions;
  ending end = {.error = posix_spawn_file_actions_init(&actions)};
  if (end.error)
    return end;
  (void)posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  (void)posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                         0600);
  (void)posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  /* If our parent left this ignored, neither we nor the compiler could wait for a child. */
  (void)signal(SIGCHLD, SIG_DFL);
  pid_t child;
  end.error = posix_spawnp(&child, words[0], &actions, NULL, words, environ);
  (void)posix_spawn_file_actions_destroy(&actions);
  while (!end.error && waitpid(child, &end.status, 0) < 0)
    end.error = errno == EINTR ? 0 : errno;
  return end;
}

static ending run_compiler(const char *source, const char *runtime, const char *object,
                           const char *log, bool native) {
  word_list list = {0};
  if (strchr(compiler(), '/') && access(compiler(), X_OK) == 0)
    add_word(&list, span_of(compiler())); /* a path, which may have spaces in it */
  else
    add_words(&list, compiler());
  add_words(&list, flags);
  add_words(&list, native ? "-march=native -o" : "-o");
  add_word(&list, span_of(object));
  add_word(&list, span_of(source));
  if (runtime)
    add_word(&list, span_of(runtime));
  add_words(&list, "-lm");
  ending end = run_logged(list.words, log);
  for (size_t k = 0; k < list.count; k++)
    free(list.words[k]);
  free(list.words);
  return end;
}

static bool is_shortage(int error) {
  return error == ENOMEM || error == EAGAIN || error == EMFILE || error == ENFILE;
}

static bool explain_ending(ending end, const char *log, failure *why) {
  if (is_shortage(end.error))
    return failed(why,
                  "the system cannot start the C compiler \"%s\": %s; see the limits in ulimit -a",
                  compiler(), strerror(end.error));
  if (end.error)
    return failed(why,
                  "solve needs a C compiler, and cannot run \"%s\": %s. "
                  "Install one (apt install gcc), or name yours in the variable CC",
                  compiler(), strerror(end.error));
  if (WIFSIGNALED(end.status))
    return failed(why,
                  "the C compiler \"%s\" was stopped (%s); nothing was kept, so run this again",
                  compiler(), strsignal(WTERMSIG(end.status)));
  text said = {0};
  (void)read_file(log, &said, why);
  span shown = span_trimmed(span_of(text_string(&said)));
  (void)failed(why, "the C compiler \"%s\" failed with status %d%s%.*s", compiler(),
               WEXITSTATUS(end.status), shown.start < shown.end ? ":\n" : "",
               (int)span_length(shown), shown.start);
  text_free(&said);
  return false;
}

bool compile_shared(const char *source, const char *runtime, const char *object, const char *log,
                    failure *why) {
  text processor = {0};
  print_processor(&processor);
  bool native = processor.length > 0; /* or else the cache could not tell processors apart */
  text_free(&processor);
  ending end = run_compiler(source, runtime, object, log, native);
  if (native && !end.error && WIFEXITED(end.status) && end.status != 0)
    end = run_compiler(source, runtime, object, log, false);
  if (end.error || end.status != 0)
    return explain_ending(end, log, why);
  return access(object, F_OK) == 0 ||
         failed(why, "\"%s\" wrote nothing; does the variable CC name a C compiler?", compiler());
}
