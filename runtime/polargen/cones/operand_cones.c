#include "polargen/cones/operand_cones.h"

#include "polargen/base/vector.h"

bool pg_operands_have_cones(const pg_function *h) {
  for (const pg_function *operand = h->operands; operand; operand = operand->next)
    if (!operand->cone)
      return false;
  return true;
}

pg_operand_cone pg_before_operands(const pg_cone *rule, size_t own) {
  return (pg_operand_cone){.rule = rule, .rest = {.reals = rule->reals, .real_count = own}};
}

bool pg_next_operand(pg_operand_cone *o) {
  o->h = o->h ? o->h->next : o->rule->h->operands;
  if (!o->h)
    return false;
  o->group = (pg_cone_group){.size = o->h->size, .on_rows = true};
  pg_add_function(&o->group, o->h, 0);
  o->kept = pg_take(&o->rest, PG_OPERAND_NUMBERS);
  pg_place_group(&o->group, pg_take_cone_arrays(o->h->size, &o->rest), 0, &o->rest);
  if (o->kept) {
    pg_cone *cone = o->group.main;
    cone->weight = o->h->factor * o->kept[PG_SHARE];
    cone->dw = o->h->factor * o->kept[PG_DSHARE];
    cone->level = o->kept[PG_OWN_LEVEL];
    cone->stiffness = o->kept[PG_OWN_STIFFNESS];
  }
  return true;
}

size_t pg_operands_needs(const pg_cone *rule, size_t own) {
  pg_operand_cone o = pg_before_operands(rule, own);
  while (pg_next_operand(&o))
    continue;
  return o.rest.real_count;
}

pg_real pg_start_operand(pg_operand_cone *o, pg_real share, pg_real mu) {
  const pg_function *h = o->h;
  pg_cone *cone = o->group.main;
  pg_scale(h->size, 1 / h->unit, o->rule->p + h->at, o->group.at.p);
  pg_scale(h->size, 1 / h->unit, o->rule->curvature + h->at, o->group.at.curvature);
  cone->weight = h->factor * share;
  cone->dw = cone->level = cone->stiffness = 0;
  pg_real degree = pg_start_group(&o->group, mu);
  pg_fill(PG_OPERAND_NUMBERS, 0, o->kept);
  o->kept[PG_SHARE] = share;
  o->kept[PG_OWN_CURVED] = cone->curved;
  return degree;
}

void pg_linearize_operand(pg_operand_cone *o, pg_real *level, pg_real *stiffness) {
  const pg_function *h = o->h;
  const pg_cone_arrays *own = &o->group.at;
  pg_scale(h->size, h->unit * h->unit, o->rule->dp + h->at, own->dp);
  pg_linearize_group(&o->group);
  pg_scale(h->size, 1 / (h->unit * h->unit), own->curvature, o->rule->curvature + h->at);
  pg_scale(h->size, h->factor / h->unit, own->border, o->rule->border + h->at);
  o->kept[PG_OWN_LEVEL] = o->group.main->level;
  o->kept[PG_OWN_STIFFNESS] = o->group.main->stiffness;
  *level = h->factor * o->kept[PG_OWN_LEVEL];
  *stiffness = h->factor * h->factor * o->kept[PG_OWN_STIFFNESS];
}

pg_real pg_aim_operand(pg_operand_cone *o, pg_real target, pg_real correction) {
  const pg_function *h = o->h;
  pg_real level = pg_aim_group(&o->group, target, correction), *base = o->rule->base + h->at;
  pg_add(h->size, base, 1 / h->unit, o->group.at.base, base);
  return h->factor * level;
}

pg_real pg_follow_operand(pg_operand_cone *o, pg_real dshare) {
  const pg_function *h = o->h;
  o->kept[PG_DSHARE] = dshare;
  o->group.main->dw = h->factor * dshare;
  pg_scale(h->size, 1 / h->unit, o->rule->dp + h->at, o->group.at.dp);
  return pg_follow_group(&o->group);
}

pg_real pg_gap_of_operands(const pg_cone *rule, size_t own, pg_real step) {
  pg_real gap = 0;
  for (pg_operand_cone o = pg_before_operands(rule, own); pg_next_operand(&o);)
    gap += pg_group_gap(&o.group, step);
  return gap;
}

pg_real pg_bend_of_operands(const pg_cone *rule, size_t own, pg_real step) {
  pg_real bend = 0;
  for (pg_operand_cone o = pg_before_operands(rule, own); pg_next_operand(&o);)
    if (o.kept[PG_OWN_CURVED] == 1)
      bend += o.h->factor * o.group.main->bend(o.group.main, step);
  return bend;
}

void pg_move_operands(const pg_cone *rule, size_t own, pg_real step) {
  for (pg_operand_cone o = pg_before_operands(rule, own); pg_next_operand(&o);) {
    pg_move_group(&o.group, step);
    o.kept[PG_SHARE] += step * o.kept[PG_DSHARE];
  }
}

void pg_rotate_operands(const pg_cone *rule, size_t own, pg_real *v, bool transposed,
                        bool inverse) {
  for (pg_operand_cone o = pg_before_operands(rule, own); pg_next_operand(&o);)
    if (o.group.main->rotate)
      o.group.main->rotate(o.group.main, v + o.h->at, transposed, inverse);
}

/* ---- In a sum, each operand has the whole weight as its share ---- */

static pg_real start_stacked(pg_cone *cone, pg_real mu) {
  pg_real degree = 0;
  for (pg_operand_cone o = pg_before_operands(cone, 0); pg_next_operand(&o);) {
    degree += pg_start_operand(&o, cone->weight, mu);
    cone->curved = cone->curved || o.group.main->curved;
  }
  return degree;
}

static void linearize_stacked(pg_cone *cone) {
  cone->level = cone->stiffness = 0;
  for (pg_operand_cone o = pg_before_operands(cone, 0); pg_next_operand(&o);) {
    pg_real level, stiffness;
    pg_linearize_operand(&o, &level, &stiffness);
    cone->level += level;
    cone->stiffness += stiffness;
  }
}

static pg_real aim_stacked(pg_cone *cone, pg_real target, pg_real correction) {
  pg_real level = 0;
  for (pg_operand_cone o = pg_before_operands(cone, 0); pg_next_operand(&o);)
    level += pg_aim_operand(&o, target, correction);
  return level;
}

static pg_real follow_stacked(pg_cone *cone) {
  pg_real crowding = 0;
  for (pg_operand_cone o = pg_before_operands(cone, 0); pg_next_operand(&o);)
    crowding = pg_max(crowding, pg_follow_operand(&o, cone->dw));
  return crowding;
}

static pg_real gap_of_stacked(const pg_cone *cone, pg_real step) {
  return pg_gap_of_operands(cone, 0, step);
}

static pg_real bend_of_stacked(const pg_cone *cone, pg_real step) {
  return pg_bend_of_operands(cone, 0, step);
}

static void move_stacked(pg_cone *cone, pg_real step) {
  pg_move_operands(cone, 0, step);
}

static void rotate_stacked(const pg_cone *cone, pg_real *v, bool transposed, bool inverse) {
  pg_rotate_operands(cone, 0, v, transposed, inverse);
}

void pg_stacked_cone(pg_cone *cone) {
  cone->real_count = pg_operands_needs(cone, 0);
  cone->start = start_stacked;
  cone->linearize = linearize_stacked;
  cone->aim = aim_stacked;
  cone->follow = follow_stacked;
  cone->gap = gap_of_stacked;
  cone->bend = bend_of_stacked;
  cone->move = move_stacked;
  for (pg_operand_cone o = pg_before_operands(cone, 0); pg_next_operand(&o);)
    cone->rotate = o.group.main->rotate ? rotate_stacked : cone->rotate;
}
