#include "polargen/cones/sum_cone.h"

#include "polargen/base/arena.h"

/* The space holds the level of each summand, and then their own spaces. */
enum { SUMMANDS = 2 };

typedef struct summand_cones {
  pg_function h[SUMMANDS];
  pg_cone at[SUMMANDS];
} summand_cones;

/* Returns the space that they need. */
static size_t open_summands(const pg_cone *cone, summand_cones *parts) {
  size_t used = SUMMANDS;
  for (size_t k = 0; k < SUMMANDS; k++) {
    pg_cone *part = &parts->at[k];
    parts->h[k] = cone->h->summand(cone->h, k);
    *part = *cone;
    part->h = &parts->h[k];
    part->h->cone(part);
    if (cone->reals) {
      part->level = cone->reals[k];
      part->reals = cone->reals + used;
    }
    used = pg_size_sum(used, part->real_count);
  }
  return used;
}

static pg_real start_sum(pg_cone *cone, pg_real mu) {
  summand_cones parts;
  pg_real degree = 0;
  cone->reals[0] = cone->reals[1] = 0;
  open_summands(cone, &parts);
  for (pg_cone *part = parts.at; part < parts.at + SUMMANDS; part++)
    degree += part->start(part, mu);
  return degree;
}

static void linearize_sum(pg_cone *cone) {
  summand_cones parts;
  open_summands(cone, &parts);
  cone->stiffness = cone->level = 0;
  for (size_t k = 0; k < SUMMANDS; k++) {
    pg_cone *part = &parts.at[k];
    part->linearize(part);
    cone->reals[k] = part->level;
    cone->level += part->level;
    cone->stiffness += part->stiffness;
  }
}

static pg_real aim_sum(pg_cone *cone, pg_real target, pg_real correction) {
  summand_cones parts;
  pg_real level = 0;
  open_summands(cone, &parts);
  for (pg_cone *part = parts.at; part < parts.at + SUMMANDS; part++)
    level += part->aim(part, target, correction);
  return level;
}

static pg_real follow_sum(pg_cone *cone) {
  summand_cones parts;
  pg_real crowding = 0;
  open_summands(cone, &parts);
  for (pg_cone *part = parts.at; part < parts.at + SUMMANDS; part++)
    crowding = pg_max(crowding, part->follow(part));
  return crowding;
}

static pg_real gap_of_sum(const pg_cone *cone, pg_real step) {
  summand_cones parts;
  open_summands(cone, &parts);
  return parts.at[0].gap(&parts.at[0], step) + parts.at[1].gap(&parts.at[1], step);
}

static pg_real bend_of_sum(const pg_cone *cone, pg_real step) {
  summand_cones parts;
  open_summands(cone, &parts);
  return parts.at[0].bend(&parts.at[0], step) + parts.at[1].bend(&parts.at[1], step);
}

static void move_sum(pg_cone *cone, pg_real step) {
  summand_cones parts;
  open_summands(cone, &parts);
  for (pg_cone *part = parts.at; part < parts.at + SUMMANDS; part++)
    part->move(part, step);
}

void pg_sum_cone(pg_cone *cone) {
  summand_cones parts;
  cone->real_count = open_summands(cone, &parts);
  cone->curved = true;
  cone->start = start_sum;
  cone->linearize = linearize_sum;
  cone->aim = aim_sum;
  cone->follow = follow_sum;
  cone->gap = gap_of_sum;
  cone->bend = bend_of_sum;
  cone->move = move_sum;
}
