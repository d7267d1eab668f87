/* The standard cones. In each pattern, e is the left side and t the bound. */
#include "dual/cones.h"

#include "expr/algebra.h"

#define SLOTS "etabp"

static const operation squares = {{"#e \\le #t", .slots = SLOTS},
                                  OP_CONE,
                                  .cvxpy = "cp.quad_over_lin(#a, #b) <= #t",
                                  .cone = "rotated second-order"};
static const operation square = {{"#e \\le #t", .slots = SLOTS},
                                 OP_CONE,
                                 .cvxpy = "cp.SOC(#t + #b, cp.vstack([2 * #A, #t - #B]))",
                                 .cone = "rotated second-order"};
static const operation root = {{"#t \\le #e", .slots = SLOTS},
                               OP_CONE,
                               .cvxpy = "cp.SOC(#a + #b, cp.vstack([2 * #T, #a - #B]))",
                               .cone = "rotated second-order"};
static const operation power = {{"#e \\le #t", .slots = SLOTS},
                                OP_CONE,
                                .cvxpy = "cp.PowCone3D(#t, #b, #a, 1 / #P)",
                                .cone = "power"};
static const operation mean = {{"#t \\le #e", .slots = SLOTS},
                               OP_CONE,
                               .cvxpy = "cp.PowCone3D(#a, #b, #t, #p)",
                               .cone = "power"};
static const operation length = {{"#e \\le #t", .slots = SLOTS},
                                 OP_CONE,
                                 .cvxpy = "cp.SOC(#t, cp.vstack([#a, #b]))",
                                 .cone = "second-order"};
static const operation disc = {
    {"#e \\le #t", .slots = SLOTS}, OP_CONE, .cvxpy = "#e <= #t", .cone = "second-order"};
static const operation exponential = {{"#e \\le #t", .slots = SLOTS},
                                      OP_CONE,
                                      .cvxpy = "cp.ExpCone(#a, #b, #t)",
                                      .cone = "exponential"};
static const operation entropy = {{"#e \\le #t", .slots = SLOTS},
                                  OP_CONE,
                                  .cvxpy = "cp.rel_entr(#a, #b) <= #t",
                                  .cone = "relative entropy"};
static const operation below_box = {{"#t \\le #e", .slots = SLOTS},
                                    OP_CONE,
                                    .cvxpy = "*_below_box(#t, #p, #a, #b)",
                                    .helper = "box",
                                    .cone = "linear"};
static const operation unknown = {
    {"#e \\le #t", .slots = SLOTS}, OP_CONE, .cone = "no standard cone found"};

/* The operands of a cone for each value of an index are vectors of one length. */
static expr for_each(expr e, expr index) {
  return index && !free_index(e) ? repeated(e, index) : e;
}

static void add_cone(rewriting *r, const operation *cone, expr e, expr t, range operands, expr p) {
  expr index = free_index(e);
  expr arguments[] = {e, for_each(t, index), for_each(operands.lo, index),
                      for_each(operands.hi, index), p};
  add_constraint(&r->out.constraints, (constraint){.subject = operate(cone, arguments)});
}

static expr bound_in(rewriting *r, const operation *cone, expr e, expr a, expr b, expr p) {
  expr t = new_bound(r, e);
  add_cone(r, cone, e, t, (range){a, b}, p);
  return t;
}

expr bound_of_squares(rewriting *r, expr a, expr b, expr index) {
  expr above = length_of(a) ? squared_length(a) : ex_raise(a, 2);
  return bound_in(r, &squares, total(ex_div(above, b), index), a, b, ex_number(2));
}

expr bound_of_power(rewriting *r, expr a, expr b, expr p) {
  expr e = ex_mul(ex_pow(ex_abs(a), p), ex_pow(b, factor(r->known, ex_sub(ex_number(1), p))));
  return bound_in(r, ex_is(p, 2) ? &square : &power, e, a, b, p);
}

expr bound_of_mean(rewriting *r, expr a, expr b, expr p) {
  expr e = ex_mul(ex_pow(a, p), ex_pow(b, ex_sub(ex_number(1), p)));
  return ex_neg(bound_in(r, ex_is(p, 0.5) ? &root : &mean, e, a, b, p));
}

static expr hypotenuse(expr a, expr b) {
  return ex_raise(ex_add(ex_raise(a, 2), ex_raise(b, 2)), 0.5);
}

expr bound_of_length(rewriting *r, expr a, expr b) {
  return bound_in(r, &length, hypotenuse(a, b), a, b, ex_number(2));
}

void keep_modulus_below(rewriting *r, expr e, expr t) {
  add_cone(r, &disc, e, t, (range){e, e}, ex_number(2));
}

expr bound_of_side(rewriting *r, expr a, expr b) {
  expr side = new_bound(r, ex_add(a, b));
  add_cone(r, &length, hypotenuse(a, side), b, (range){a, side}, ex_number(2));
  return ex_neg(side);
}

expr bound_of_exponential(rewriting *r, expr a, expr b) {
  return bound_in(r, &exponential, ex_mul(b, ex_exp(ex_div(a, b))), a, b, ex_number(1));
}

expr bound_of_entropy(rewriting *r, expr a, expr b) {
  return bound_in(r, &entropy, ex_mul(a, ex_log(ex_div(a, b))), a, b, ex_number(1));
}

expr bound_below_box(rewriting *r, expr box) {
  return bound_in(r, &below_box, box, slot_of(box, 'a'), slot_of(box, 'b'), slot_of(box, 'y'));
}

expr bound_of_anything(rewriting *r, expr e) {
  return bound_in(r, &unknown, e, e, e, ex_number(1));
}
