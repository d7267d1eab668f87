#define _POSIX_C_SOURCE 200809L
#include "solve/team.h"

#include "base/memory.h"
#include "polargen/base/vector.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

enum {
  LARGEST_TEAM = 8,      /* more would only wait for memory */
  TURNS_PER_MEMBER = 32, /* items are dealt out in turns, since the first may be the dearest */
  STACK_BYTES = 1 << 18
};

typedef struct crew crew;

typedef struct member {
  crew *team;
  pthread_t thread;
  pg_real *sum;
} member;

struct crew {
  pg_team face; /* first, so that it leads back here */
  member members[LARGEST_TEAM];
  size_t size, length;
  pthread_mutex_t lock;
  pthread_cond_t begun, done;
  const pg_shared *work; /* NULL to stop */
  unsigned long round;
  size_t busy;
};

/* The deal is fixed, so that an answer depends on the number of threads and not on their timing. */
static void do_part(const crew *c, const pg_shared *work, size_t place, pg_real *sum) {
  size_t run = work->count / (c->size * TURNS_PER_MEMBER) + 1;
  for (size_t first = place * run; first < work->count; first += c->size * run)
    work->job(work->context, first, pg_fewer(first + run, work->count), sum);
}

static void *serve(void *argument) {
  member *self = argument;
  crew *c = self->team;
  pthread_mutex_lock(&c->lock);
  for (unsigned long seen = 0;; seen++) {
    while (c->round == seen)
      pthread_cond_wait(&c->begun, &c->lock);
    const pg_shared *work = c->work;
    pthread_mutex_unlock(&c->lock);
    if (!work)
      return NULL;
    pg_fill(work->length, 0, self->sum);
    do_part(c, work, (size_t)(self - c->members), self->sum);
    pthread_mutex_lock(&c->lock);
    if (--c->busy == 0)
      pthread_cond_signal(&c->done);
  }
}

static void begin_round(crew *c, const pg_shared *work) {
  pthread_mutex_lock(&c->lock);
  c->work = work;
  c->busy = c->size - 1;
  c->round++;
  pthread_cond_broadcast(&c->begun);
  pthread_mutex_unlock(&c->lock);
}

static void share(pg_team *team, const pg_shared *work) {
  crew *c = (crew *)team;
  if (work->length > c->length) {
    work->job(work->context, 0, work->count, work->sum);
    return;
  }
  begin_round(c, work);
  do_part(c, work, 0, work->sum);
  pthread_mutex_lock(&c->lock);
  while (c->busy > 0)
    pthread_cond_wait(&c->done, &c->lock);
  pthread_mutex_unlock(&c->lock);
  for (size_t k = 1; k < c->size; k++)
    pg_add(work->length, work->sum, 1, c->members[k].sum, work->sum);
}

static bool add_member(crew *c, const pthread_attr_t *attributes) {
  member *next = &c->members[c->size];
  *next = (member){.team = c, .sum = calloc(c->length, sizeof(pg_real))};
  if (!next->sum || pthread_create(&next->thread, attributes, serve, next) != 0) {
    free(next->sum);
    return false;
  }
  c->size++;
  return true;
}

/* The others block signals, which leaves Ctrl-C to this thread. */
pg_team *start_team(size_t size, size_t length) {
  if (size < 2)
    return NULL;
  crew *c = allocate(1, sizeof *c);
  *c = (crew){.face = {share}, .size = 1, .length = length};
  pthread_mutex_init(&c->lock, NULL);
  pthread_cond_init(&c->begun, NULL);
  pthread_cond_init(&c->done, NULL);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  while (c->size < pg_fewer(size, LARGEST_TEAM) && add_member(c, &attributes))
    continue;
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
  return &c->face;
}

void stop_team(pg_team *team) {
  crew *c = (crew *)team;
  if (!c)
    return;
  begin_round(c, NULL);
  for (size_t k = 1; k < c->size; k++) {
    pthread_join(c->members[k].thread, NULL);
    free(c->members[k].sum);
  }
  pthread_cond_destroy(&c->done);
  pthread_cond_destroy(&c->begun);
  pthread_mutex_destroy(&c->lock);
  free(c);
}
