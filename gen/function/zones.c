/* The subdifferential of a sum of pieces, by a sweep along r. Each piece has its u at lo, then
 * free, then at hi. */
#include "function/pieces.h"

#include "expr/algebra.h"

#include <math.h>

typedef enum stage { AT_LO, FREE, AT_HI } stage;

/* At r, a piece moves on to its next stage, with u at this bound. */
typedef struct event {
  expr r, bound;
  size_t piece;
} event;

typedef struct sweep {
  facts known;
  const piece *pieces;
  size_t piece_count;
  stage *stages;
  event *events;
  size_t event_count;
  bool stuck;
} sweep;

static bool is_kink(const piece *p) {
  return ex_is(p->curvature, 0);
}

static expr argument_of(const piece *p, expr r) {
  return ex_add(ex_mul(p->gain, r), p->offset);
}

static expr reaches(const piece *p, expr bound) {
  return expand(ex_div(ex_sub(ex_mul(p->curvature, bound), p->offset), p->gain));
}

static void add_event(sweep *w, size_t k, expr bound) {
  event fresh = {reaches(&w->pieces[k], bound), bound, k};
  size_t place = w->event_count++;
  for (; place > 0 && !is_nonnegative(w->known, ex_sub(fresh.r, w->events[place - 1].r)); place--) {
    w->stuck |= !is_nonnegative(w->known, ex_sub(w->events[place - 1].r, fresh.r));
    w->events[place] = w->events[place - 1];
  }
  w->events[place] = fresh;
}

static void list_events(sweep *w) {
  for (size_t k = 0; k < w->piece_count; k++) {
    const piece *p = &w->pieces[k];
    w->stages[k] = is_kink(p) || !ex_is_infinite(p->lo) ? AT_LO : FREE;
    if (w->stages[k] == AT_LO)
      add_event(w, k, p->lo);
    if (is_kink(p) || !ex_is_infinite(p->hi))
      add_event(w, k, p->hi);
  }
}

static expr held_at(const sweep *w, size_t k) {
  return w->stages[k] == AT_LO ? w->pieces[k].lo : w->pieces[k].hi;
}

static expr share_of_slope(const piece *p, expr u) {
  return ex_is_infinite(u) ? u : ex_mul(p->gain, u);
}

/* The slope at r, where piece `fixed` has its u at `bound`. */
static expr slope_at(sweep *w, expr r, size_t fixed, expr bound) {
  expr_list terms = {0};
  for (size_t k = 0; k < w->piece_count; k++) {
    const piece *p = &w->pieces[k];
    expr u = k == fixed ? bound : held_at(w, k);
    if (k != fixed && w->stages[k] == FREE) {
      w->stuck |= !is_positive(w->known, p->curvature);
      u = ex_div(argument_of(p, r), p->curvature);
    }
    list_add(&terms, share_of_slope(p, u));
  }
  expr s = expand(ex_sum(terms));
  w->stuck |= s->kind == EX_NUMBER && isnan(s->number);
  return s;
}

static expr value_of_piece(const sweep *w, size_t k) {
  const piece *p = &w->pieces[k];
  expr t = argument_of(p, ENTRY), u = held_at(w, k);
  if (w->stages[k] == FREE)
    return is_kink(p) ? ex_number(0) : ex_div(ex_raise(t, 2), ex_scale(2, p->curvature));
  return ex_is_infinite(u)
             ? ex_number(0)
             : ex_sub(ex_mul(u, t), ex_scale(0.5, ex_mul(p->curvature, ex_mul(u, u))));
}

/* The zone for the present stages. Its point is where a free piece, a kink if any, has u = 0. */
static zone present_zone(sweep *w) {
  zone z = {.run = ex_number(1), .rise = ex_number(0), .r = ex_number(0), .value = ex_number(0)};
  size_t centre = w->piece_count, free_count = 0;
  for (size_t k = 0; k < w->piece_count; k++) {
    const piece *p = &w->pieces[k];
    z.value = ex_add(z.value, value_of_piece(w, k));
    if (w->stages[k] != FREE)
      continue;
    if (free_count++ == 0 || is_kink(p))
      centre = k;
    if (!is_kink(p))
      z.rise = ex_add(z.rise, ex_div(ex_raise(p->gain, 2), p->curvature));
  }
  if (free_count > 0) {
    const piece *p = &w->pieces[centre];
    z.r = reaches(p, ex_number(0));
    if (free_count == 1 || is_kink(p)) {
      z.run = p->curvature;
      z.rise = is_kink(p) ? ex_number(1) : ex_raise(p->gain, 2);
    }
    w->stuck |= free_count > 1 && !is_kink(p) && !is_positive(w->known, p->curvature);
  }
  z.s = slope_at(w, z.r, centre, ex_number(0));
  return z;
}

/* Leaves out a zone that is empty or beyond the domain, and joins one that runs straight on. */
static void append(piecewise *h, zone z) {
  bool any = h->zone_count > 0;
  zone *last = &h->zones[any ? h->zone_count - 1 : 0];
  if (z.end_s && ex_is(z.end_s, -INFINITY))
    return;
  if (any && (ex_is(last->end_s, INFINITY) || (last->end_r == z.end_r && last->end_s == z.end_s)))
    return;
  if (any && ex_mul(last->run, z.rise) == ex_mul(last->rise, z.run)) {
    last->end_r = z.end_r;
    last->end_s = z.end_s;
    return;
  }
  h->zones[h->zone_count++] = z;
}

bool find_zones(facts known, piecewise *h) {
  size_t count = h->piece_count;
  sweep w = {known,
             h->pieces,
             count,
             pool_allocate(count, sizeof(stage)),
             pool_allocate(2 * count, sizeof(event)),
             0,
             false};
  list_events(&w);
  h->zones = pool_allocate(w.event_count + 1, sizeof(zone));
  for (size_t k = 0; k < w.event_count && !w.stuck; k++) {
    event e = w.events[k];
    zone z = present_zone(&w);
    z.end_r = e.r;
    z.end_s = slope_at(&w, e.r, e.piece, e.bound);
    append(h, z);
    w.stages[e.piece]++;
  }
  if (!w.stuck)
    append(h, present_zone(&w));
  return !w.stuck;
}
