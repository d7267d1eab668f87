#include "report/picture.h"

#include "base/memory.h"
#include "report/matrix.h"
#include "report/plot.h"

#include <stdlib.h>

/* A longer side shows evenly spaced rows, or columns. Their means would blur a matrix away. */
enum { MOST_CELLS = 96 };

/* On each side of zero: about as many as the eye tells apart. */
enum { SHADES = 10 };

/* A picture is drawn at most this many times as long as it is wide, or as wide as it is long. */
static const double most_stretch = 3;

typedef struct picture {
  size_t rows, cols;
  double *cells; /* by rows */
  double largest;
} picture;

static picture sample_matrix(const matrix_answer *x) {
  picture p = {pg_fewer(x->rows, MOST_CELLS), pg_fewer(x->cols, MOST_CELLS), NULL, 0};
  p.cells = allocate(p.rows * p.cols, sizeof *p.cells);
  for (size_t k = 0; k < p.rows * p.cols; k++) {
    double value[2];
    read_entry(x, k / p.cols * x->rows / p.rows, k % p.cols * x->cols / p.cols, value);
    p.cells[k] = x->parts == 2 ? hypot(value[0], value[1]) : value[0];
    p.largest = fmax(p.largest, fabs(p.cells[k]));
  }
  return p;
}

/* One path holds all the cells of a shade. */
static void print_shade(text *out, const picture *p, int shade) {
  text cells = {0};
  for (size_t k = 0; k < p->rows * p->cols; k++)
    if (round(SHADES * (p->cells[k] / p->largest)) == shade)
      text_format(&cells, "M%zu %zuh1v1h-1z", k % p->cols, k / p->cols);
  if (cells.length > 0)
    text_format(out, "<path class=\"%s\" opacity=\"%g\" d=\"%s\"/>\n", shade > 0 ? "up" : "down",
                (double)abs(shade) / SHADES, cells.chars);
  text_free(&cells);
}

static void print_key(text *out, const matrix_answer *x, const picture *p) {
  text_format(out, "<figcaption>%zu by %zu, of rank %zu. ", x->rows, x->cols, x->rank);
  if (p->largest > 0)
    text_format(out, "%s, and the deepest shade is %.4g. ",
                x->parts == 2 ? "Each cell is the modulus of an entry"
                              : "Blue entries are positive and red ones negative",
                p->largest);
  if (p->rows < x->rows || p->cols < x->cols)
    text_format(out, "It shows %zu rows and %zu columns, evenly spaced.", p->rows, p->cols);
  text_add(out, "</figcaption>");
}

void print_matrix_picture(text *out, const outcome *found) {
  matrix_answer x = matrix_at(found, last_point(found));
  picture p = sample_matrix(&x);
  double aspect = fmin(fmax((double)x.cols / (double)x.rows, 1 / most_stretch), most_stretch);
  text_format(out,
              "<figure><h3>The matrix</h3>\n<svg class=\"matrix\" role=\"img\" aria-label=\"The "
              "matrix\" viewBox=\"0 0 %zu %zu\" preserveAspectRatio=\"none\" "
              "style=\"aspect-ratio: %.3g; width: %.0f%%\">\n",
              p.cols, p.rows, aspect, 100 * fmin(aspect, 1));
  for (int shade = 1; shade <= SHADES; shade++) {
    print_shade(out, &p, shade);
    print_shade(out, &p, -shade);
  }
  text_add(out, "</svg>\n");
  print_key(out, &x, &p);
  text_add(out, "</figure>\n");
  free(p.cells);
  free(x.singular_values);
}

void print_singular_values(text *out, const outcome *found) {
  matrix_answer x = matrix_at(found, last_point(found));
  double *places = allocate(x.rank, sizeof *places);
  for (size_t k = 0; k < x.rank; k++)
    places[k] = (double)k + 1;
  if (x.rank > 0)
    print_plot(out,
               &(plot){"Singular values", "The objective is their sum. The others are zero.",
                       "place", "singular value", .whole_x = true, .shows_zero = true,
                       .series = &(series){MARK_STEMS, NULL, places, x.singular_values, x.rank},
                       .series_count = 1});
  free(places);
  free(x.singular_values);
}
