#include "figure.h"

#include <math.h>
#include <stdio.h>

enum { WIDTH = 360, HEIGHT = 190, LEFT = 60, TOP = 35, CELL_WIDTH = 450, CELL_HEIGHT = 275 };

typedef struct panel {
  FILE *out;
  int measure;
  double steps, low, high; /* the ranges; powers of ten on the first two panels */
} panel;

static bool is_logarithmic(const panel *p) {
  return p->measure <= VIOLATION;
}

static double height_of(const panel *p, double level) {
  return HEIGHT * (p->high - fmin(fmax(level, p->low), p->high)) / (p->high - p->low);
}

/* 1, 2 or 5 times a power of ten, that cuts the range into at most six parts. */
static double tick_for(double range) {
  double unit = pow(10, floor(log10(fmax(range, 6) / 6)));
  return unit * (range <= 6 * unit ? 1 : range <= 12 * unit ? 2 : range <= 30 * unit ? 5 : 10);
}

static void draw_axes(const panel *p, const char *title) {
  int rise = (int)tick_for(p->high - p->low), run = (int)tick_for(p->steps);
  (void)fprintf(p->out, "<text y='-12' font-weight='bold'>%s</text>\n", title);
  for (int level = (int)p->low; level <= p->high; level += rise)
    (void)fprintf(
        p->out,
        "<path d='M0 %.1fh%d' stroke='#ddd'/><text x='-8' y='%.1f' text-anchor='end'>%s%d</text>\n",
        height_of(p, level), WIDTH, height_of(p, level) + 4, is_logarithmic(p) ? "1e" : "", level);
  for (int step = 0; step <= p->steps; step += run)
    (void)fprintf(p->out, "<text x='%.1f' y='%d' text-anchor='middle'>%d</text>\n",
                  WIDTH * step / p->steps, HEIGHT + 18, step);
  (void)fprintf(p->out, "<text x='%d' y='%d' text-anchor='middle'>iteration</text>\n", WIDTH / 2,
                HEIGHT + 36);
}

static void draw_curve(const panel *p, const trace *t, const char *style) {
  (void)fprintf(p->out, "<polyline fill='none' %s points='", style);
  for (int k = 0; k < t->length; k++) {
    double value = t->at[k][p->measure];
    (void)fprintf(p->out, "%.1f,%.1f ", WIDTH * (k + 1) / p->steps,
                  height_of(p, is_logarithmic(p) ? log10(value) : value));
  }
  (void)fputs("'/>\n", p->out);
}

static double highest(const trace *t, int measure) {
  double most = 1;
  for (int k = 0; k < t->length; k++)
    most = fmax(most, t->at[k][measure]);
  return most;
}

bool write_figure(const char *path, const trace *primal, const trace *dual) {
  static const char *const titles[] = {"(a) Relative error in the objective",
                                       "(b) Misfit minus sigma", "(c) False zeros",
                                       "(d) False nonzeros"};
  FILE *out = fopen(path, "w");
  if (!out)
    return false;
  (void)fprintf(out,
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
                "font-family='sans-serif' font-size='13'>\n"
                "<rect width='100%%' height='100%%' fill='white'/>\n"
                "<text x='%d' y='%d' text-anchor='middle'>Chambolle-Pock on <tspan "
                "fill='#0b5cad'>the dual (solid)</tspan>"
                " and on <tspan fill='#c4500a'>the primal (dashed)</tspan></text>\n",
                2 * CELL_WIDTH, 2 * CELL_HEIGHT + 30, CELL_WIDTH, 2 * CELL_HEIGHT + 18);
  for (int measure = 0; measure < MEASURES; measure++) {
    panel p = {out, measure, fmax(primal->length, dual->length), -9, 1};
    if (!is_logarithmic(&p))
      p.low = 0, p.high = fmax(highest(primal, measure), highest(dual, measure));
    (void)fprintf(out, "<g transform='translate(%d %d)'>\n", LEFT + measure / 2 * CELL_WIDTH,
                  TOP + measure % 2 * CELL_HEIGHT);
    draw_axes(&p, titles[measure]);
    draw_curve(&p, dual, "stroke='#0b5cad' stroke-width='1.5'");
    draw_curve(&p, primal, "stroke='#c4500a' stroke-width='1.5' stroke-dasharray='5 3'");
    (void)fputs("</g>\n", out);
  }
  (void)fputs("</svg>\n", out);
  bool written = !ferror(out);
  return fclose(out) == 0 && written;
}
