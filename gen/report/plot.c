#include "report/plot.h"

#include "base/memory.h"
#include "report/markup.h"

#include <math.h>
#include <stdlib.h>

/* The picture, and the edges of the area inside its axes. */
enum { WIDTH = 480, HEIGHT = 300, LEFT = 72, RIGHT = 462, TOP = 10, BOTTOM = 254 };
enum { TICKS = 5, CELL = 3 };

/* A tag's most characters, the room that a wide one takes, and the gap to its point. */
enum { TAG_LENGTH = 16, LETTER_WIDTH = 9, LETTER_HEIGHT = 14, TAG_GAP = 6 };

typedef struct axis {
  double low, high, step;
  double start, end; /* where low and high are in the picture */
} axis;

static double position(const axis *a, double value) {
  return a->start + (a->end - a->start) * ((value - a->low) / (a->high - a->low));
}

/* Widens the range a little, and chooses ticks at 1, 2 or 5 times a power of ten. */
static void settle(axis *a, bool whole) {
  if (!(a->low <= a->high))
    a->low = a->high = 0;
  double size = fmax(fabs(a->low), fabs(a->high)), margin = 0.04 * (a->high - a->low);
  if (!(margin > 1e-9 * size && margin > 1e-300))
    margin = whole || size < 1e-290 ? 1 : 0.1 * size;
  a->low -= margin;
  a->high += margin;
  double rough = (a->high - a->low) / TICKS, power = pow(10, floor(log10(rough)));
  a->step = power * (rough < 1.5 * power   ? 1
                     : rough < 3.5 * power ? 2
                     : rough < 7 * power   ? 5
                                           : 10);
  if (whole)
    a->step = fmax(a->step, 1);
}

static bool is_in_reach(double x, double y) {
  return fabs(x) < 1e300 && fabs(y) < 1e300;
}

static bool is_drawn(const series *s, size_t k) {
  return is_in_reach(s->x[k], s->y[k]);
}

static void fit_axes(const plot *p, axis *x, axis *y) {
  *x = (axis){INFINITY, -INFINITY, .start = LEFT, .end = RIGHT};
  *y = (axis){p->shows_zero ? 0 : INFINITY, p->shows_zero ? 0 : -INFINITY, .start = BOTTOM,
              .end = TOP};
  for (const series *s = p->series; s < p->series + p->series_count; s++)
    for (size_t k = 0; k < s->count; k++)
      if (is_drawn(s, k)) {
        x->low = fmin(x->low, s->x[k]);
        x->high = fmax(x->high, s->x[k]);
        y->low = fmin(y->low, s->y[k]);
        y->high = fmax(y->high, s->y[k]);
      }
  settle(x, p->whole_x);
  settle(y, p->log_y);
}

static void add_tick_label(text *out, const axis *a, double value, bool logarithm) {
  int digits = (int)ceil(log10(fmax(fabs(a->low), fabs(a->high)) / a->step)) + 1;
  if (logarithm)
    text_format(out, value == 0 ? "1" : "1e%.0f", value);
  else
    text_format(out, "%.*g", digits > 6 ? digits : 6, value == 0 ? 0 : value);
  text_add(out, "</text>\n");
}

static void add_ticks(text *out, const axis *a, bool upright, bool logarithm) {
  double first = ceil(a->low / a->step);
  for (int k = 0; k <= 2 * TICKS && (first + k) * a->step <= a->high; k++) {
    double value = (first + k) * a->step, at = position(a, value);
    if (upright)
      text_format(out,
                  "<path class=\"grid\" d=\"M%d %.1fH%d\"/>"
                  "<text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">",
                  LEFT, at, RIGHT, LEFT - 6, at + 4);
    else
      text_format(out,
                  "<path class=\"grid\" d=\"M%.1f %dV%d\"/>"
                  "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">",
                  at, TOP, BOTTOM, at, BOTTOM + 17);
    add_tick_label(out, a, value, logarithm);
  }
}

static void add_axes(text *out, const plot *p, const axis *x, const axis *y) {
  add_ticks(out, x, false, false);
  add_ticks(out, y, true, p->log_y);
  if (p->shows_zero)
    text_format(out, "<path class=\"axis\" d=\"M%d %.1fH%d\"/>\n", LEFT, position(y, 0), RIGHT);
  text_format(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">", (LEFT + RIGHT) / 2,
              HEIGHT - 6);
  add_escaped(out, p->x_label);
  text_format(out,
              "</text>\n<text transform=\"translate(13 %d) rotate(-90)\" text-anchor=\"middle\">",
              (TOP + BOTTOM) / 2);
  add_escaped(out, p->y_label);
  text_add(out, "</text>\n");
}

/* Draws at most one point in each small cell, so that a million cost no more than thousands, and
 * yet no outlier is lost. */
static void add_points(text *out, const series *s, const axis *x, const axis *y, size_t colour) {
  enum { ACROSS = WIDTH / CELL + 1, DOWN = HEIGHT / CELL + 1 };
  bool *taken = allocate((size_t)ACROSS * DOWN, sizeof *taken);
  text dots = {0}, strokes = {0};
  for (size_t k = 0; k < s->count; k++) {
    if (!is_drawn(s, k))
      continue;
    double across = position(x, s->x[k]), down = position(y, s->y[k]);
    bool *cell = &taken[(size_t)(down / CELL) * ACROSS + (size_t)(across / CELL)];
    if (s->mark == MARK_LINE)
      text_format(&strokes, "%c%.1f %.1f", strokes.length ? 'L' : 'M', across, down);
    else if (s->mark == MARK_STEMS && !*cell)
      text_format(&strokes, "M%.1f %.1fV%.1f", across, position(y, 0), down);
    if (!*cell && (s->mark != MARK_LINE || s->count <= 60))
      text_format(&dots, "M%.1f %.1fh0", across, down);
    *cell = true;
  }
  text_format(
      out,
      "<g class=\"colour%zu\"><path class=\"%s\" d=\"%s\"/><path class=\"dots\" d=\"%s\"/></g>\n",
      colour, s->mark == MARK_LINE ? "line" : "stems", text_string(&strokes), text_string(&dots));
  text_free(&dots);
  text_free(&strokes);
  free(taken);
}

/* The room that a tag takes in the picture. */
typedef struct tag_box {
  double left, right, middle;
} tag_box;

static bool covers(tag_box box, const tag_box *others, size_t count) {
  for (size_t k = 0; k < count; k++)
    if (box.left < others[k].right && others[k].left < box.right &&
        fabs(box.middle - others[k].middle) < LETTER_HEIGHT)
      return true;
  return false;
}

/* Returns the count of its characters. */
static int add_shortened(text *out, const char *name) {
  int count = 0;
  for (; *name; name++) {
    count += (*name & 0xc0) != 0x80;
    if (count > TAG_LENGTH) {
      text_add(out, "…");
      break;
    }
    text_add_bytes(out, name, 1);
  }
  return count;
}

/* Each stands on the side of its point that has more room. */
static void add_tags(text *out, const plot *p, const axis *x, const axis *y) {
  tag_box taken[MOST_TAGS];
  size_t count = 0;
  for (const tag *t = p->tags; t < p->tags + p->tag_count; t++) {
    text name = {0};
    double width = LETTER_WIDTH * add_shortened(&name, t->name), across = position(x, t->x);
    bool on_left = 2 * across > LEFT + RIGHT;
    double left = on_left ? across - TAG_GAP - width : across + TAG_GAP;
    tag_box box = {left, left + width, position(y, t->y)};
    if (is_in_reach(t->x, t->y) && !covers(box, taken, count)) {
      taken[count++] = box;
      text_format(out, "<text class=\"tag\" x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">",
                  on_left ? box.right : box.left, box.middle + 4, on_left ? "end" : "start");
      add_escaped(out, text_string(&name));
      text_add(out, "</text>\n");
    }
    text_free(&name);
  }
}

static void add_legend(text *out, const plot *p) {
  text_add(out, "<ul class=\"legend\">");
  for (size_t k = 0; k < p->series_count; k++)
    if (p->series[k].label) {
      text_format(out, "<li class=\"colour%zu\"><span>", k % PLOT_COLOURS);
      add_escaped(out, p->series[k].label);
      text_add(out, "</span></li>");
    }
  text_add(out, "</ul>\n");
}

void print_plot(text *out, const plot *p) {
  axis x, y;
  fit_axes(p, &x, &y);
  text_add(out, "<figure><h3>");
  add_escaped(out, p->title);
  text_format(out, "</h3>\n<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"", WIDTH, HEIGHT);
  add_escaped(out, p->title);
  text_add(out, "\">\n");
  add_axes(out, p, &x, &y);
  for (size_t k = 0; k < p->series_count; k++)
    add_points(out, &p->series[k], &x, &y, k % PLOT_COLOURS);
  if (p->tag_count > 0)
    add_tags(out, p, &x, &y);
  text_add(out, "</svg>\n");
  add_legend(out, p);
  text_add(out, "<figcaption>");
  add_escaped(out, p->caption);
  text_add(out, "</figcaption></figure>\n");
}
