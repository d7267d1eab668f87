#include "dual/entries.h"

#include <math.h>

entry_dual dual_of_piecewise(const piecewise *h) {
  return (entry_dual){ex_number(0), h->dual_domain, .term = h->conjugate};
}

/* The linear term of a divergence shifts the argument of phi by b. */
entry_dual dual_of_smooth(const smooth *h) {
  return (entry_dual){h->is_bregman ? DATUM : ex_number(0), h->dual.domain, h->dual.limits,
                      h->dual.value};
}

expr place_of_slope(entry_dual d, expr slope, expr level, expr datum) {
  return ex_add(slope, ex_mul(level, ex_replace(d.shift, DATUM, datum)));
}

/* A guard is a select whose first case is the usual one. In a term it is set apart as a group. */
static expr usual_case(expr e) {
  return e->kind == EX_SELECT ? e->args[2] : e;
}

static expr without_groups(expr e, void *context) {
  return e->kind == EX_GROUP ? usual_case(e->args[0]) : ex_map(e, without_groups, context);
}

entry_dual as_printed(entry_dual d) {
  d.ends = (range){usual_case(d.ends.lo), usual_case(d.ends.hi)};
  d.term = without_groups(d.term, NULL);
  return d;
}

static expr mirrored(expr end) {
  if (end->kind != EX_SELECT)
    return ex_neg(end);
  return ex_select(end->args[0], end->args[1], mirrored(end->args[2]), mirrored(end->args[3]));
}

expr room_of(entry_dual d, int side) {
  return side > 0 ? d.ends.hi : mirrored(d.ends.lo);
}

expr level_for(facts known, expr distance, expr room) {
  expr zero = ex_number(0);
  if (room->kind == EX_SELECT)
    return ex_select(room->args[0], room->args[1], level_for(known, distance, room->args[2]),
                     level_for(known, distance, room->args[3]));
  if (ex_is_infinite(room))
    return zero;
  return refine(known, ex_select(zero, room, ex_div(distance, room), zero));
}

static expr end_of_cone(facts known, entry_dual d, int side) {
  expr zero = ex_number(0);
  return refine(known,
                ex_select(zero, room_of(d, side), ex_number(copysign(INFINITY, side)), zero));
}

range cone_of(facts known, entry_dual d) {
  return (range){end_of_cone(known, d, -1), end_of_cone(known, d, 1)};
}
