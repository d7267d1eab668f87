#include "spec/names.h"

#include "base/memory.h"
#include "base/pool.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_NAME = 32 };

static const char keywords[] =
    /* C and C++ */
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char16_t char32_t"
    " char8_t class co_await co_return co_yield compl concept const const_cast consteval constexpr"
    " constinit continue decltype default delete do double dynamic_cast else enum explicit export"
    " extern false float for fortran friend goto if inline int long mutable namespace new noexcept"
    " not not_eq nullptr operator or or_eq private protected public register reinterpret_cast"
    " requires restrict return short signed sizeof static static_assert static_cast struct switch"
    " template this thread_local throw true try typedef typeid typename typeof typeof_unqual union"
    " unsigned using virtual void volatile wchar_t while xor xor_eq"
    /* Python */
    " False None True as assert async await def del elif except finally from global import in is"
    " lambda nonlocal pass raise self with yield ";

/* Those without arguments, in the C library, in compilers' GNU modes and on Windows. */
static const char macros[] =
    " I cdecl complex environ errno far hyper i386 imaginary interface linux math_errhandling mips"
    " near noreturn pascal small sparc stderr stdin stdout sun unix ";

/* NAME.h would hide these on the include path. */
static const char headers[] =
    " alloca assert cblas complex ctype dlfcn endian errno fcntl features fenv float inttypes"
    " iso646 lapack lapacke limits locale malloc math memory mpi newlib omp openblas_config process"
    " pthread python sched setjmp signal stdalign stdarg stdatomic stdbool stddef stdint stdio"
    " stdlib stdnoreturn string strings tgmath threads time uchar unistd wchar wctype windows ";

/* No released name may be refused, so a source undefines these. */
static const char library_macros[] =
    " fd_set fstat64 isascii iscsym iscsymf matherr onexit_t pclose physadr popen quad"
    " sigev_notify_attributes sigev_notify_function signgam stat64 strcasecmp strncasecmp strtodf"
    " sys_errlist sys_nerr toascii tzname wcswcs wpopen xdouble ";

/* Each header has NAME_init, NAME_data, NAME_error or NAME_status for these names. */
static const struct {
  const char *header, *names;
} rivals[] = {
    {"aio", " aio "},
    {"pthread", " pthread_attr pthread_barrier pthread_barrierattr pthread_cond pthread_condattr"
                " pthread_mutex pthread_mutexattr pthread_rwlock pthread_rwlockattr pthread_spin "},
    {"semaphore", " sem "},
    {"signal", " si "},
    {"stdatomic", " atomic "},
    {"stdlib", " drand48 random "},
    {"threads", " cnd mtx thrd "},
};

static bool is_listed(const char *name, const char *list) {
  return strstr(list, pool_format(" %s ", name)) != NULL;
}

static const char *in_lower_case(const char *name) {
  text lower = {0};
  for (; *name; name++)
    text_format(&lower, "%c", tolower((unsigned char)*name));
  return pool_take(&lower);
}

static const char *fault_of_name(const char *name) {
  static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
  if (name[strspn(name, allowed)] || !isalpha((unsigned char)*name) || strstr(name, "__"))
    return "must be a letter followed by letters, digits and single underscores";
  if (strlen(name) > LONGEST_NAME)
    return pool_format("must have at most %d characters", LONGEST_NAME);
  if (strncmp(in_lower_case(pool_format("%s_", name)), "pg_", 3) == 0)
    return "must not begin with pg_, which the runtime uses";
  return is_listed(name, keywords) ? "is a keyword of C, C++ or Python" : NULL;
}

const char *fault_of_spec_name(const char *name) {
  const char *fault = fault_of_name(name);
  if (fault || name[strlen(name) - 1] == '_')
    return fault ? fault : "must not end in an underscore";
  return is_listed(in_lower_case(name), headers) ? "is that of a system header" : NULL;
}

const char *fault_of_input_name(const char *name) {
  static const char macro_prefixes[] = " sa_ si_ st_ ";
  const char *fault = fault_of_name(name);
  if (fault)
    return fault;
  if (is_listed(name, macros) || is_listed(pool_format("%.3s", name), macro_prefixes) ||
      strncmp(name, "lapack_", 7) == 0)
    return "is a macro on some systems";
  if (isupper((unsigned char)name[0]) && name[1] && !islower((unsigned char)name[1]))
    return "could be a macro; begin it in lower case";
  return NULL;
}

bool is_macro_of_a_library(const char *name) {
  return is_listed(name, library_macros);
}

const char *header_at_odds_with(const char *spec_name) {
  for (size_t k = 0; k < COUNT_OF(rivals); k++)
    if (is_listed(spec_name, rivals[k].names))
      return rivals[k].header;
  return NULL;
}

static size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours, with case ignored. */
static size_t edit_distance(const char *a, const char *b) {
  size_t rows = strlen(a) + 1, cols = strlen(b) + 1, *d = pool_allocate(rows * cols, sizeof *d);
  for (size_t i = 0; i < rows; i++)
    for (size_t j = 0; j < cols; j++) {
      size_t *here = &d[i * cols + j];
      *here = i + j;
      if (i == 0 || j == 0)
        continue;
      size_t change = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
      *here = least(d[(i - 1) * cols + j - 1] + change, 1 + least(here[-1], d[(i - 1) * cols + j]));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        *here = least(*here, d[(i - 2) * cols + j - 2] + 1);
    }
  return d[rows * cols - 1];
}

void consider(guess *g, const char *candidate) {
  if (strlen(g->word) > LONGEST_NAME || strlen(candidate) > LONGEST_NAME)
    return;
  size_t distance = edit_distance(g->word, candidate);
  if (3 * distance > strlen(g->word) + 1)
    return;
  if (!g->best || distance < g->distance ||
      (distance == g->distance && strcmp(candidate, g->best) < 0)) {
    g->best = pool_format("%s", candidate);
    g->distance = distance;
  }
}

const char *suggestion(const guess *g) {
  return g->best ? pool_format("; did you mean '%s'?", g->best) : "";
}

const char *printable(const char *chars, size_t most) {
  text out = {0};
  for (; *chars && out.length < most; chars++)
    text_add_bytes(&out, (unsigned char)*chars < ' ' || *chars == 0x7F ? "?" : chars, 1);
  text_add(&out, *chars ? "..." : "");
  return pool_take(&out);
}
