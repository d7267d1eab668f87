#include "polargen/methods/barrier.h"

/* xi is slow to climb back from below its optimum, so under a curved h it falls by at most this. */
#define LARGEST_FALL_OF_XI PG_REAL(0.9)

/* A free variable is held as the cones would hold one this many times the largest, but with at
 * least the second share of the rows' mean curvature, so that dependent columns still factor. */
#define FREE_LENGTHS 10
#define LEAST_HOLD PG_BY_PRECISION(1e-20, 1e-9)

/* A function that is there for its domain starts so faint that its argument may be this many times
 * its present length. */
#define FADING_LENGTHS 1000

/* ---- The cones of each role ---- */

/* A curved domain is that of the function's own cone, whose weight fades with mu. */
static bool is_fading(const pg_term *t) {
  return t->role == PG_IN_DOMAIN && !pg_is_box(t->h, PG_DOMAIN);
}

/* The square of the only cost has the same minimisers, and a multiple of its multipliers. */
static pg_real radius_of(const pg_problem *p, size_t k) {
  const pg_term *t = &p->terms[k];
  if (t->role == PG_LEVEL)
    return t->sigma > t->least ? t->aim : 0;
  bool is_only_cost = t->role == PG_COST && p->terms[PG_OBJECTIVE].role != PG_COST;
  return is_only_cost ? p->length : 0;
}

static bool choose_cones(const pg_problem *p, size_t k, pg_cone_group *group) {
  const pg_term *t = &p->terms[k];
  *group = (pg_cone_group){.size = t->size, .on_rows = !t->on_x};
  if (t->role == PG_FREE || t->size == 0)
    return true;
  if (pg_is_weighed(t) || is_fading(t))
    return pg_add_function(group, t->h, radius_of(p, k));
  if (PG_HAS_STACK && p->K.stack && t->role == PG_IN_MINIMIZERS && !t->on_x)
    return pg_add_equations(group, t->h);
  return pg_add_bounds(group, t->h, pg_set_of(t));
}

size_t pg_needs_of_cones(const pg_problem *p, size_t k) {
  pg_arena counter = {0};
  pg_cone_group group;
  if (!choose_cones(p, k, &group))
    return SIZE_MAX;
  pg_place_group(&group, (pg_cone_arrays){0}, p->terms[k].at, &counter);
  return counter.real_count;
}

bool pg_take_barrier(pg_barrier *b, pg_arena *arena) {
  const pg_problem *p = b->p;
  pg_real **of_x[] = {&b->point.s, &b->u, &b->rhs_u};
  pg_real **of_y[] = {&b->point.v, &b->point.y, &b->dy, &b->infeasibility, &b->w, &b->rhs_w};
  for (size_t k = 0; k < sizeof of_x / sizeof *of_x; k++)
    *of_x[k] = pg_take(arena, p->n);
  for (size_t k = 0; k < sizeof of_y / sizeof *of_y; k++)
    *of_y[k] = pg_take(arena, pg_most_system_rows(p));
  b->x = pg_take_cone_arrays(p->n, arena);
  b->r = pg_take_cone_arrays(p->m, arena);
  b->point.x = b->x.p;
  for (size_t k = 0; k < p->count; k++) {
    if (!choose_cones(p, k, &b->terms[k].group))
      return false;
    pg_place_group(&b->terms[k].group, p->terms[k].on_x ? b->x : b->r, p->terms[k].at, arena);
  }
  return true;
}

pg_real pg_mean_product(const pg_barrier *b, pg_real step) {
  pg_real sum = b->pace + step * b->dpace;
  for (size_t k = 0; k < b->p->count; k++) {
    const pg_barrier_term *own = &b->terms[k];
    sum += pg_group_gap(&own->group, step);
    if (b->p->terms[k].role == PG_LEVEL)
      sum += (b->point.xi[k] + step * own->dxi) * (own->slack + step * own->dslack);
  }
  return sum / b->degree;
}

static void update_products(pg_barrier *b) {
  const pg_problem *p = b->p;
  pg_times(&p->K, b->point.x, b->point.v);
  pg_transposed_times(&p->K, b->point.y, b->point.s);
  for (size_t i = 0; i < p->m; i++)
    b->infeasibility[i] = p->c[i] - b->point.v[i] - b->r.p[i];
  b->mu = pg_mean_product(b, 0);
}

/* ---- The start ---- */

/* A smooth function may be infinite at the latest point, but not at its prox. */
static void enter_domain(const pg_barrier *b, const pg_function *h, pg_real *at) {
  if (h->kernels.value(h, at) < PG_INF)
    return;
  pg_copy(h->size, at, b->w);
  h->kernels.prox(h, &(pg_prox){b->p->length * b->p->length, NULL, b->w, at, b->dy});
}

/* Returns its count of products. */
static pg_real start_barrier_term(pg_barrier *b, size_t k, pg_real xi, pg_real mu, pg_real length) {
  const pg_term *t = &b->p->terms[k];
  pg_barrier_term *own = &b->terms[k];
  pg_cone_group *group = &own->group;
  if (!t->on_x && pg_is_weighed(t) &&
      (t->h->kernels.derivatives || t->h->operands || pg_parts_of(t->h) > 1))
    enter_domain(b, t->h, group->at.p);
  b->point.xi[k] = t->role == PG_COST ? t->weight : 0;
  if (t->role == PG_LEVEL) {
    b->point.xi[k] = xi;
    own->slack = pg_max(t->aim - t->h->kernels.value(t->h, group->at.p), mu / xi);
  }
  if (group->main)
    group->main->weight = is_fading(t) ? mu / (FADING_LENGTHS * length) : b->point.xi[k];
  return pg_start_group(group, mu) + (t->role == PG_LEVEL ? 1 : 0);
}

void pg_start_barrier(pg_barrier *b, const pg_point *start, pg_real gap, const pg_real *xi) {
  const pg_problem *p = b->p;
  pg_real length = pg_max(pg_length_of(p, start->x), p->length);
  pg_real mu = gap / (pg_real)(2 * (p->m + p->n));
  pg_copy(p->n, start->x, b->x.p);
  pg_add(p->m, p->c, -1, start->v, b->r.p);
  pg_fill(p->m, 0, b->point.y);
  for (size_t j = 0; j < p->n; j++)
    b->x.curvature[j] = length * pg_sqrt(p->metric[j]);
  pg_fill(p->m, p->length / pg_sqrt((pg_real)p->m), b->r.curvature);
  for (size_t k = 0; k < p->count; k++)
    b->degree +=
        start_barrier_term(b, k, xi[k], mu, p->terms[k].on_x ? b->x.curvature[p->n - 1] : length);
  b->has_walls = b->degree > 0;
  if (pg_row_of_level(p, p->count) == p->m) {
    b->pace = mu;
    b->degree++;
  }
  b->system->careful = false;
  update_products(b);
}

/* ---- The system ---- */

static void rotate_cones(const pg_barrier *b, bool on_x, pg_real *v, bool transposed,
                         bool inverse) {
  for (size_t k = 0; k < b->p->count; k++) {
    const pg_cone *cone = b->terms[k].group.main;
    if (b->p->terms[k].on_x == on_x && cone && cone->rotate)
      cone->rotate(cone, v + b->p->terms[k].at, transposed, inverse);
  }
}

static void rotate_x_cones(const void *context, pg_real *v, bool back) {
  rotate_cones(context, true, v, !back, true);
}

static void rotate_r_cones(const void *context, pg_real *v, bool back) {
  rotate_cones(context, false, v, back, false);
}

static pg_real sum_of_costs(const pg_barrier *b) {
  pg_real sum = 0;
  for (size_t k = 0; k < b->p->count; k++) {
    const pg_term *t = &b->p->terms[k];
    if (t->role == PG_COST && t->size > 0)
      sum += t->weight * t->h->kernels.value(t->h, b->terms[k].group.at.p);
  }
  return sum;
}

/* The share of f(x) / xi, which is about what x has gained in misfit, that the bias may take up. On
 * tail quantiles any share from 0.03 to 0.1 takes a third of the steps that a share of 3 does. */
#define BIAS_OVER_GAIN PG_REAL(0.05)

/* With less of the bias than this, nothing holds xi up under a weak signal, and it collapses. */
#define LEAST_COUNTED PG_REAL(0.01)

/* For a sum over rows, the cone's level exceeds h by a bias of about mu / xi for each row. With
 * many rows, holding all of that under sigma would sharpen h's kinks while x still has far to go,
 * and each row that then crossed its kink would cut a step short. So only a part counts until the
 * bias is small. */
static void discount_bias(pg_barrier *b, size_t k) {
  const pg_function *h = b->p->terms[k].h;
  pg_barrier_term *own = &b->terms[k];
  const pg_cone *cone = own->group.main;
  own->counted = 1;
  own->value = 0;
  if (k != PG_MISFIT || h->kernels.tie || !(cone->stiffness > 0 && b->objective < PG_INF))
    return;
  pg_real value = h->kernels.value(h, cone->p), xi = b->point.xi[k];
  pg_real bias = pg_min(cone->stiffness * xi, cone->level - value);
  pg_real allowed = BIAS_OVER_GAIN * pg_max(b->objective, sum_of_costs(b)) / xi;
  if (bias > allowed && allowed > 0) {
    own->counted = pg_max(allowed / bias, LEAST_COUNTED);
    own->value = value;
  }
}

static pg_real discounted(const pg_barrier_term *own, pg_real level) {
  return own->value + own->counted * (level - own->value);
}

static void linearize_side(pg_barrier *b, bool on_x) {
  pg_side *side = on_x ? &b->system->f : &b->system->g;
  side->rotate = NULL;
  side->context = b;
  for (size_t k = 0; k < b->p->count; k++) {
    pg_barrier_term *own = &b->terms[k];
    const pg_term *t = &b->p->terms[k];
    if (t->on_x != on_x)
      continue;
    pg_linearize_group(&own->group);
    if (own->group.main && own->group.main->rotate)
      side->rotate = on_x ? rotate_x_cones : rotate_r_cones;
    if (t->role != PG_LEVEL || !own->group.main)
      continue;
    discount_bias(b, k);
    own->border_scale =
        1 / pg_sqrt(own->counted * own->group.main->stiffness + own->slack / b->point.xi[k]);
    pg_scale(t->size, own->border_scale, own->group.at.border, side->border + t->at);
  }
}

/* Where f does not count, all variables may be free, and the data alone should hold them. Rows
 * without a cone need no holding at all. */
PG_HOT
bool pg_linearize_barrier(pg_barrier *b) {
  const pg_problem *p = b->p;
  pg_real length = pg_max(pg_length_of(p, b->x.p), p->length);
  pg_real hold = b->mu / length / length / (FREE_LENGTHS * FREE_LENGTHS);
  pg_fill(p->m, hold, b->r.dp);
  linearize_side(b, false);
  pg_real trace = LEAST_HOLD * pg_sum(p->m, b->r.curvature) / (pg_real)p->m;
  for (size_t k = 0; k < p->count; k++)
    if (!p->terms[k].on_x && b->terms[k].group.count == 0)
      pg_fill(p->terms[k].size, trace, b->terms[k].group.at.curvature);
  hold = pg_is_weighed(&p->terms[PG_OBJECTIVE]) ? pg_max(hold, trace) : trace;
  for (size_t j = 0; j < p->n; j++)
    b->x.dp[j] = hold / p->metric[j];
  linearize_side(b, true);
  for (size_t j = 0; j < p->n; j++)
    b->system->f.scale[j] = 1 / pg_sqrt(b->x.curvature[j]);
  for (size_t i = 0; i < p->m; i++)
    b->system->g.scale[i] = pg_sqrt(b->r.curvature[i]);
  return pg_factor(b->system);
}

/* ---- The direction ---- */

/* The excess over sigma falls only as fast as mu. Removing it sooner would sharpen the kinks of h
 * while x still has far to go. */
static pg_real level_to_aim_for(const pg_barrier *b, size_t k, pg_real target) {
  const pg_barrier_term *own = &b->terms[k];
  pg_real aim = b->p->terms[k].aim, level = discounted(own, own->group.main->level);
  return aim + target / b->mu * pg_max(level + own->slack - aim, 0);
}

/* Returns a level's entry of q, and leaves in dslack what that would be if xi did not move. */
static pg_real aim_barrier_term(pg_barrier *b, size_t k, pg_real target, pg_real correction) {
  const pg_term *t = &b->p->terms[k];
  pg_barrier_term *own = &b->terms[k];
  pg_cone_group *group = &own->group;
  pg_real level = pg_aim_group(group, target, correction);
  if (group->main && is_fading(t)) {
    group->main->dw = (target / b->mu - 1) * group->main->weight;
    pg_add(t->size, group->at.base, group->main->dw, group->at.border, group->at.base);
  }
  if (t->role != PG_LEVEL || !group->main)
    return 0;
  pg_real slack = (target - correction * own->dxi * own->dslack) / b->point.xi[k];
  own->dslack = slack - own->slack;
  return own->border_scale * (discounted(own, level) + slack - level_to_aim_for(b, k, target));
}

/* Reads the whole direction from the system's u and w. */
PG_HOT
static void unpack_direction(pg_barrier *b) {
  const pg_problem *p = b->p;
  pg_times_f(b->system, b->u, b->x.dp);
  pg_times_g_transposed(b->system, b->w, b->dy);
  for (size_t i = 0; i < p->m; i++)
    b->r.dp[i] = (b->w[i] - b->r.base[i]) / b->system->g.scale[i];
  rotate_cones(b, false, b->r.dp, false, true);
  b->crowding = b->pace > 0 ? -b->dpace / b->pace : 0;
  for (size_t k = 0; k < p->count; k++) {
    pg_barrier_term *own = &b->terms[k];
    if (p->terms[k].role == PG_LEVEL) {
      own->group.main->dw = own->dxi = own->border_scale * b->w[pg_row_of_level(p, k)];
      own->dslack -= own->slack * own->dxi / b->point.xi[k];
      b->crowding =
          pg_max(b->crowding, pg_max(-own->dxi / b->point.xi[k], -own->dslack / own->slack));
    }
    b->crowding = pg_max(pg_follow_group(&own->group), b->crowding);
  }
}

PG_HOT
bool pg_aim_barrier(pg_barrier *b, pg_real target, pg_real correction) {
  const pg_problem *p = b->p;
  pg_times_g(b->system, b->infeasibility, b->rhs_w);
  for (size_t k = 0; k < p->count; k++) {
    pg_real entry = aim_barrier_term(b, k, target, correction);
    if (p->terms[k].role == PG_LEVEL)
      b->rhs_w[pg_row_of_level(p, k)] += entry;
  }
  b->dpace = b->pace > 0 ? target - b->pace : 0;
  pg_add(p->n, b->point.s, -1, b->x.base, b->rhs_u);
  pg_times_f_transposed(b->system, b->rhs_u, b->rhs_u);
  pg_add(p->m, b->r.base, -1, b->point.y, b->r.base);
  rotate_cones(b, false, b->r.base, true, true);
  for (size_t i = 0; i < p->m; i++) { /* the base becomes the w of a step that leaves r alone */
    b->r.base[i] /= b->system->g.scale[i];
    b->rhs_w[i] += b->r.base[i];
  }
  if (!pg_solve_factored(b->system, b->rhs_u, b->rhs_w, b->u, b->w))
    return false;
  unpack_direction(b);
  return true;
}

pg_real pg_longest_barrier_step(const pg_barrier *b, pg_real share) {
  pg_real step = pg_min(share / b->crowding, 1), allowance = b->mu * b->degree / 2;
  for (size_t k = b->p->count; k-- > 0;) {
    const pg_barrier_term *own = &b->terms[k];
    const pg_cone *cone = own->group.main;
    if (b->p->terms[k].role != PG_LEVEL) {
      step = pg_respect_curve(&own->group, step, allowance, pg_model_curvature(&own->group));
      continue;
    }
    pg_real xi = b->point.xi[k], miss = pg_abs(cone->level + own->slack - b->p->terms[k].aim);
    if (cone->curved && own->dxi < 0)
      step = pg_min(step, -LARGEST_FALL_OF_XI * xi / own->dxi);
    step = pg_respect_curve(&own->group, step, allowance + xi * miss / 2, 0);
  }
  return step;
}

void pg_move_barrier(pg_barrier *b, pg_real step) {
  for (size_t k = 0; k < b->p->count; k++) {
    pg_barrier_term *own = &b->terms[k];
    pg_move_group(&own->group, step);
    b->point.xi[k] += step * own->dxi;
    own->slack += step * own->dslack;
  }
  pg_add(b->p->m, b->point.y, step, b->dy, b->point.y);
  b->pace += step * b->dpace;
  update_products(b);
}
