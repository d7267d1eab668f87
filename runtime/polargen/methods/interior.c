#include "polargen/methods/interior.h"

#include "polargen/base/vector.h"
#include "polargen/methods/cone_group.h"

/* The method solves K x + r = c, K' y in df(x), y in xi dg(r), g(r) + slack = sigma, with every
 * complementary product, xi slack among them, following mu to zero. */
typedef struct interior_method {
  const pg_problem *p;
  pg_system *system;
  pg_cone_group x, r;
  pg_point point, shown;
  pg_real *dy, *infeasibility, *u, *w, *rhs_u, *rhs_w;
  bool has_level; /* there is an equation for sigma; xi is 1 without it */
  pg_real slack, dslack, dxi, mu, degree;
  pg_real border_scale;    /* from the cone's border to the system's */
  pg_real objective;       /* a guess at the optimum, or infinity to count the whole bias */
  pg_real misfit, counted; /* g(r), and the share of the bias above it that counts */
  pg_real crowding;        /* 1 over the longest step that stays inside */
} interior_method;

/* Mehrotra aims at mu times the cube of the predictor's gain, and stops short of the walls. The
 * gain has a floor so that the next step has room. */
#define LEAST_GAIN PG_REAL(0.03)
#define SHARE_TO_WALL PG_REAL(0.99)

/* xi is slow to climb back from below its optimum, so under a curved g it falls by at most this. */
#define LARGEST_FALL_OF_XI PG_REAL(0.9)

/* A free variable is held as the cones would hold one this many times the largest, but with at
 * least the second share of g's mean curvature, so that dependent columns still factor. */
#define FREE_LENGTHS 10
#define LEAST_HOLD PG_BY_PRECISION(1e-20, 1e-9)

/* In a fit, f starts so faint that x may be this many times its present length. */
#define FIT_LENGTHS 1000

static bool choose_cones(interior_method *ip) {
  const pg_problem *p = ip->p;
  if (p->goal != PG_MEET_SIGMA)
    return (pg_is_box(p->f, pg_set_to_fit(p))
                ? pg_add_bounds(&ip->x, p->f, pg_set_to_fit(p))
                : p->goal == PG_FIT_DOMAIN && pg_add_function(&ip->x, p->f, 0)) &&
           pg_add_function(&ip->r, p->g, p->length);
  ip->has_level = p->level > 0 || !pg_is_box(p->g, PG_MINIMIZERS);
  return pg_add_function(&ip->x, p->f, 0) &&
         (ip->has_level ? pg_add_function(&ip->r, p->g, p->level)
                        : pg_add_bounds(&ip->r, p->g, PG_MINIMIZERS));
}

static void take_interior_arrays(interior_method *ip, pg_arena *arena) {
  const pg_problem *p = ip->p;
  pg_real **of_x[] = {&ip->point.s, &ip->shown.x, &ip->u, &ip->rhs_u};
  pg_real **of_y[] = {&ip->point.v,       &ip->point.y, &ip->shown.v, &ip->dy,
                      &ip->infeasibility, &ip->w,       &ip->rhs_w};
  pg_take_group_arrays(&ip->x, p->n, p->first, arena);
  pg_take_group_arrays(&ip->r, p->m, 0, arena);
  for (size_t k = 0; k < sizeof of_x / sizeof *of_x; k++)
    *of_x[k] = pg_take(arena, p->n);
  for (size_t k = 0; k < sizeof of_y / sizeof *of_y; k++)
    *of_y[k] = pg_take(arena, p->m + 1);
  ip->point.x = ip->x.p;
}

size_t pg_interior_needs(const pg_problem *p) {
  pg_arena counter = {0};
  interior_method ip = {.p = p};
  if (!choose_cones(&ip))
    return SIZE_MAX;
  take_interior_arrays(&ip, &counter);
  return counter.real_count;
}

static pg_real mean_product(const interior_method *ip, pg_real step) {
  pg_real last = (ip->point.xi + step * ip->dxi) * (ip->slack + step * ip->dslack);
  return (pg_group_gap(&ip->x, step) + pg_group_gap(&ip->r, step) + last) / ip->degree;
}

static void rotate_x_cone(const void *context, pg_real *v, bool back) {
  const pg_cone *cone = context;
  cone->rotate(cone, v, !back, true);
}

static void rotate_r_cone(const void *context, pg_real *v, bool back) {
  const pg_cone *cone = context;
  cone->rotate(cone, v, back, false);
}

/* The share of f(x) / xi, which is about what x has gained in misfit, that the bias may take up. On
 * tail quantiles any share from 0.03 to 0.1 takes a third of the steps that a share of 3 does. */
#define BIAS_OVER_GAIN PG_REAL(0.05)

/* With less of the bias than this, nothing holds xi up under a weak signal, and it collapses. */
#define LEAST_COUNTED PG_REAL(0.01)

/* For a sum over rows, the cone's level exceeds g(r) by a bias of about mu / xi for each row. With
 * many rows, holding all of that under sigma would sharpen g's kinks while x still has far to go,
 * and each row that then crossed its kink would cut a step short. So only a part counts until the
 * bias is small. */
static void discount_bias(interior_method *ip) {
  const pg_problem *p = ip->p;
  const pg_cone *g = ip->r.main;
  ip->counted = 1;
  ip->misfit = 0;
  if (p->g->kernels.tie || !(g->stiffness > 0 && ip->objective < PG_INF))
    return;
  pg_real misfit = p->g->kernels.value(p->g, ip->r.p), xi = ip->point.xi;
  pg_real objective = pg_max(ip->objective, p->f->kernels.value(p->f, ip->x.p + p->first));
  pg_real bias = pg_min(g->stiffness * xi, g->level - misfit);
  pg_real allowed = BIAS_OVER_GAIN * objective / xi;
  if (bias > allowed && allowed > 0) {
    ip->counted = pg_max(allowed / bias, LEAST_COUNTED);
    ip->misfit = misfit;
  }
}

static pg_real discounted(const interior_method *ip, pg_real level) {
  return ip->misfit + ip->counted * (level - ip->misfit);
}

/* In a fit all variables may be free, and the data alone should hold them. */
static bool linearize_all(interior_method *ip) {
  const pg_problem *p = ip->p;
  pg_system *system = ip->system;
  pg_cone *f = ip->x.main, *g = ip->r.main;
  pg_real length = pg_max(pg_length_of(p, ip->x.p), p->length),
          hold = ip->mu / length / length / (FREE_LENGTHS * FREE_LENGTHS);
  pg_fill(p->m, hold, ip->r.dp);
  pg_linearize_group(&ip->r);
  pg_real trace = LEAST_HOLD * pg_sum(p->m, ip->r.curvature) / (pg_real)p->m;
  hold = p->goal == PG_MEET_SIGMA ? pg_max(hold, trace) : trace;
  for (size_t j = 0; j < p->n; j++)
    ip->x.dp[j] = hold / p->metric[j];
  pg_linearize_group(&ip->x);
  for (size_t j = 0; j < p->n; j++)
    system->f.scale[j] = 1 / pg_sqrt(ip->x.curvature[j]);
  for (size_t i = 0; i < p->m; i++)
    system->g.scale[i] = pg_sqrt(ip->r.curvature[i]);
  ip->border_scale = 0;
  if (ip->has_level) {
    discount_bias(ip);
    ip->border_scale = 1 / pg_sqrt(ip->counted * g->stiffness + ip->slack / ip->point.xi);
  }
  pg_scale(p->m, ip->border_scale, ip->r.border, system->border);
  system->f.rotate = f && f->rotate ? rotate_x_cone : NULL;
  system->g.rotate = g && g->rotate ? rotate_r_cone : NULL;
  system->f.context = f;
  system->g.context = g;
  return pg_factor(system);
}

/* Reads the whole direction from the system's u and w. */
static void unpack_direction(interior_method *ip, pg_real slack_aim) {
  const pg_problem *p = ip->p;
  pg_cone *g = ip->r.main;
  pg_times_f(ip->system, ip->u, ip->x.dp);
  pg_times_g_transposed(ip->system, ip->w, ip->dy);
  for (size_t i = 0; i < p->m; i++)
    ip->r.dp[i] = (ip->w[i] - ip->r.base[i]) / ip->system->g.scale[i];
  if (g && g->rotate)
    g->rotate(g, ip->r.dp, false, true);
  ip->dxi = ip->border_scale * ip->w[p->m];
  ip->dslack = slack_aim - ip->slack * (1 + ip->dxi / ip->point.xi);
  if (g)
    g->dw = ip->dxi;
  ip->crowding = pg_max(pg_max(pg_follow_group(&ip->x), pg_follow_group(&ip->r)),
                        pg_max(-ip->dxi / ip->point.xi, -ip->dslack / ip->slack));
}

/* The excess over sigma falls only as fast as mu. Removing it sooner would sharpen the kinks of g
 * while x still has far to go. */
static pg_real level_to_aim_for(const interior_method *ip, pg_real target) {
  pg_real level = ip->p->level > 0 ? ip->p->level : ip->p->sigma;
  const pg_cone *g = &ip->r.cones[ip->r.count - 1];
  return level + target / ip->mu * pg_max(discounted(ip, g->level) + ip->slack - level, 0);
}

static bool find_interior_direction(interior_method *ip, pg_real target, pg_real correction) {
  const pg_problem *p = ip->p;
  pg_real slack_aim = (target - correction * ip->dxi * ip->dslack) / ip->point.xi;
  pg_real level = pg_aim_group(&ip->r, target, correction);
  pg_aim_group(&ip->x, target, correction);
  if (ip->x.main && p->goal != PG_MEET_SIGMA) {
    ip->x.main->dw = (target / ip->mu - 1) * ip->x.main->weight;
    pg_add(p->n, ip->x.base, ip->x.main->dw, ip->x.border, ip->x.base);
  }
  pg_add(p->n, ip->point.s, -1, ip->x.base, ip->rhs_u);
  pg_times_f_transposed(ip->system, ip->rhs_u, ip->rhs_u);
  pg_times_g(ip->system, ip->infeasibility, ip->rhs_w);
  pg_add(p->m, ip->r.base, -1, ip->point.y, ip->r.base);
  if (ip->r.main && ip->r.main->rotate)
    ip->r.main->rotate(ip->r.main, ip->r.base, true, true);
  for (size_t i = 0; i < p->m; i++) { /* the base becomes the w of a step that leaves r alone */
    ip->r.base[i] /= ip->system->g.scale[i];
    ip->rhs_w[i] += ip->r.base[i];
  }
  if (ip->has_level)
    ip->rhs_w[p->m] +=
        ip->border_scale * (discounted(ip, level) + slack_aim - level_to_aim_for(ip, target));
  if (!pg_solve_factored(ip->system, ip->rhs_u, ip->rhs_w, ip->u, ip->w))
    return false;
  unpack_direction(ip, slack_aim);
  return true;
}

static pg_real choose_step(const interior_method *ip, pg_real share) {
  const pg_problem *p = ip->p;
  const pg_cone *g = ip->r.main;
  pg_real step = pg_min(share / ip->crowding, 1), xi = ip->point.xi;
  pg_real allowance = ip->mu * ip->degree / 2;
  step = pg_respect_curve(&ip->x, step, allowance, pg_model_curvature(&ip->x));
  if (!ip->has_level)
    return pg_respect_curve(&ip->r, step, allowance, pg_model_curvature(&ip->r));
  if (g->curved && ip->dxi < 0)
    step = pg_min(step, -LARGEST_FALL_OF_XI * xi / ip->dxi);
  return pg_respect_curve(&ip->r, step,
                          allowance + xi * pg_abs(g->level + ip->slack - p->level) / 2, 0);
}

static void update_products(interior_method *ip) {
  const pg_problem *p = ip->p;
  pg_times(&p->K, ip->point.x, ip->point.v);
  pg_transposed_times(&p->K, ip->point.y, ip->point.s);
  for (size_t i = 0; i < p->m; i++)
    ip->infeasibility[i] = p->c[i] - ip->point.v[i] - ip->r.p[i];
  ip->mu = mean_product(ip, 0);
}

/* Returns the length of the step, or NaN if there is none. */
static pg_real take_interior_step(interior_method *ip) {
  if (!linearize_all(ip) || !find_interior_direction(ip, 0, 0))
    return PG_NAN;
  pg_real step = choose_step(ip, 1);
  pg_real gain = pg_clamp(mean_product(ip, step) / ip->mu, LEAST_GAIN, 1);
  if (!find_interior_direction(ip, gain * gain * gain * ip->mu, pg_sqrt(step)))
    return PG_NAN;
  step = choose_step(ip, SHARE_TO_WALL);
  pg_move_group(&ip->x, step);
  pg_move_group(&ip->r, step);
  pg_add(ip->p->m, ip->point.y, step, ip->dy, ip->point.y);
  ip->point.xi += step * ip->dxi;
  ip->slack += step * ip->dslack;
  update_products(ip);
  return ip->mu > 0 ? step : PG_NAN;
}

/* A smooth function may be infinite at the latest point, but not at its prox. */
static void enter_domain(const pg_function *h, pg_real theta, pg_real *p, pg_real *from,
                         pg_real *slope) {
  if (!h->kernels.derivatives || h->kernels.value(h, p) < PG_INF)
    return;
  pg_copy(h->size, p, from);
  h->kernels.prox(h, &(pg_prox){theta, NULL, from, p, slope});
}

static void start_interior(interior_method *ip, const pg_task *task, pg_overestimate guess) {
  const pg_problem *p = ip->p;
  const pg_point *start = task->start;
  pg_real length = pg_max(pg_length_of(p, start->x), p->length);
  pg_real mu = guess.objective / (pg_real)(2 * (p->m + p->n));
  ip->objective = guess.is_wild ? PG_INF : task->bound;
  pg_copy(p->n, start->x, ip->x.p);
  pg_add(p->m, p->c, -1, start->v, ip->r.p);
  enter_domain(p->g, p->length * p->length, ip->r.p, ip->w, ip->dy);
  pg_fill(p->m, 0, ip->point.y);
  ip->point.xi = ip->has_level ? guess.xi : 1;
  ip->slack = mu / ip->point.xi;
  if (ip->has_level)
    ip->slack = pg_max(p->level - p->g->kernels.value(p->g, ip->r.p), ip->slack);
  if (ip->r.main)
    ip->r.main->weight = ip->point.xi;
  if (ip->x.main && p->goal != PG_MEET_SIGMA) /* f is there for its domain, and will fade */
    ip->x.main->weight = mu / (FIT_LENGTHS * length * pg_sqrt(p->metric[p->n - 1]));
  for (size_t j = 0; j < p->n; j++)
    ip->x.curvature[j] = length * pg_sqrt(p->metric[j]);
  pg_fill(p->m, p->length / pg_sqrt((pg_real)p->m), ip->r.curvature);
  ip->degree = 1 + pg_start_group(&ip->x, mu) + pg_start_group(&ip->r, mu);
  ip->system->careful = false;
  update_products(ip);
}

/* The point in f's domain, and, if f is sparse, with zeros where a prox would put them. */
static const pg_point *show_point(interior_method *ip, bool with_zeros) {
  const pg_problem *p = ip->p;
  pg_point *shown = &ip->shown;
  pg_real *from = ip->u, *x = shown->x;
  *shown = (pg_point){x, shown->v, ip->point.y, ip->point.s, ip->point.xi};
  if (p->goal != PG_MEET_SIGMA) {
    pg_objective_prox(p, 1, ip->point.x, x, ip->rhs_u);
  } else if (with_zeros) {
    pg_real theta = pg_length_of(p, ip->point.x) / pg_dual_length_of(p, ip->point.s);
    for (size_t j = 0; j < p->n; j++)
      from[j] = ip->point.x[j] + theta * p->metric[j] * ip->point.s[j];
    pg_objective_prox(p, theta, from, x, ip->rhs_u);
    for (size_t j = 0; j < p->n; j++)
      x[j] = x[j] == 0 ? 0 : ip->point.x[j];
  } else {
    pg_copy(p->n, ip->point.x, x);
  }
  if (p->f->kernels.clip)
    p->f->kernels.clip(p->f, x + p->first);
  pg_times(&p->K, x, shown->v);
  return shown;
}

/* How far the multipliers have outgrown the start, from where each step gains less. */
static pg_real growth_since(const interior_method *ip, pg_overestimate start) {
  if (ip->has_level || ip->p->goal != PG_MEET_SIGMA)
    return ip->point.xi / start.xi;
  return pg_norm(ip->p->m, ip->point.y) * ip->p->length / start.objective;
}

/* A run is given up when its multipliers have grown by these factors: the first if its steps have
 * also become short. */
enum { GROWTH_IF_SLOW = 10, MOST_GROWTH = 1000 };
#define SHORT_STEP PG_REAL(0.1)

/* It is also given up after this many steps in which nothing has fallen to a share of its best: mu,
 * the excess over sigma, or the misfit of a fit. mu alone stands still while a tail quantile's fit
 * travels, and rises while xi climbs. */
enum { IDLE_STEPS = 12 };
#define LEVEL_PROGRESS PG_REAL(0.8)
#define FIT_PROGRESS PG_REAL(0.999)

/* No run that succeeds takes more, apart from steps down an exponential, which gain e each. */
enum { MOST_INTERIOR_STEPS = 150 };

typedef struct interior_progress {
  pg_real least_mu; /* below which rounding rules */
  pg_real best_mu, best_misfit;
  int idle, total;
} interior_progress;

/* Without any, this is plain Newton, and mu is idle. */
static bool has_walls(const interior_method *ip) {
  return ip->has_level || ip->degree > 1;
}

static bool has_fallen(pg_real *best, pg_real now, pg_real share) {
  bool fallen = now > 0 && now < share * *best;
  *best = fallen ? now : *best;
  return fallen;
}

static bool still_gains(interior_progress *so_far, const interior_method *ip, pg_real misfit) {
  bool is_fit = ip->p->goal != PG_MEET_SIGMA;
  so_far->total += !(is_fit && 2 * misfit < so_far->best_misfit);
  bool by_mu = has_walls(ip) && has_fallen(&so_far->best_mu, ip->mu, LEVEL_PROGRESS);
  bool by_misfit = is_fit ? has_fallen(&so_far->best_misfit, misfit, FIT_PROGRESS)
                          : has_fallen(&so_far->best_misfit, misfit - ip->p->sigma, LEVEL_PROGRESS);
  so_far->idle = by_mu || by_misfit ? 0 : so_far->idle + 1;
  return so_far->idle < IDLE_STEPS && so_far->total < MOST_INTERIOR_STEPS &&
         !(has_walls(ip) && ip->mu < so_far->least_mu);
}

void pg_interior(pg_scheduler *scheduler, pg_system *system, pg_overestimate start,
                 pg_arena scratch) {
  const pg_task task = pg_resume(scheduler, PG_FROM_INSIDE);
  interior_method ip = {.p = task.p, .system = system};
  choose_cones(&ip);
  take_interior_arrays(&ip, &scratch);
  start_interior(&ip, &task, start);
  interior_progress so_far = {PG_EPSILON * PG_EPSILON * ip.mu, PG_INF, PG_INF, 0, 0};
  while (pg_count_step(scheduler, true)) {
    pg_real step = take_interior_step(&ip);
    if (!(step > 0))
      break;
    const pg_point *shown = show_point(&ip, ip.p->f->sparse);
    pg_real misfit = pg_estimate(scheduler, shown).misfit;
    if (!pg_heed(scheduler, shown))
      return;
    if (growth_since(&ip, start) > (step < SHORT_STEP ? GROWTH_IF_SLOW : MOST_GROWTH) ||
        !still_gains(&so_far, &ip, misfit))
      break;
    if (!has_walls(&ip) && misfit > 0 && misfit < PG_INF) /* mu still sets the least curvature */
      ip.mu = ip.slack = pg_clamp(ip.mu, PG_EPSILON * PG_EPSILON * misfit, misfit);
  }
  pg_settle(scheduler, show_point(&ip, false));
}
