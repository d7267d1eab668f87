#include "polargen/linear/ordering.h"

#include "polargen/base/arena.h"

static bool is_to_order(const pg_mesh *mesh, int unknown) {
  return unknown >= mesh->first && unknown < mesh->first + mesh->count;
}

/* ---- Pictures ---- */

typedef struct dissection {
  int sides[2], first;
  int reach[2]; /* a strip this wide separates what lies on its two sides */
  bool wraps[2];
  int *next; /* of the order, which is written from its end */
} dissection;

typedef struct rectangle {
  int from[2], to[2];
} rectangle;

static void measure_reach(dissection *d, const pg_mesh *mesh, int element) {
  int origin[2] = {-1, -1}, least[2] = {0, 0}, most[2] = {0, 0};
  for (int e = mesh->elements.starts[element]; e < mesh->elements.starts[element + 1]; e++) {
    int pixel = mesh->elements.indices[e] - mesh->first;
    const int at[2] = {pixel % d->sides[0], pixel / d->sides[0]};
    for (int axis = 0; axis < 2 && is_to_order(mesh, mesh->elements.indices[e]); axis++) {
      origin[axis] = origin[axis] < 0 ? at[axis] : origin[axis];
      int side = d->sides[axis], offset = at[axis] - origin[axis];
      int turns = (offset > side / 2) - (offset < -(side / 2));
      offset -= turns * side;
      d->wraps[axis] = d->wraps[axis] || turns != 0;
      least[axis] = offset < least[axis] ? offset : least[axis];
      most[axis] = offset > most[axis] ? offset : most[axis];
    }
  }
  for (int axis = 0; axis < 2; axis++)
    d->reach[axis] = (int)pg_more((size_t)d->reach[axis], (size_t)(most[axis] - least[axis]));
}

static void list_pixels(dissection *d, rectangle r) {
  for (int j = r.to[1]; j-- > r.from[1];)
    for (int i = r.to[0]; i-- > r.from[0];)
      *--d->next = d->first + i + j * d->sides[0];
}

/* Up to this many pixels are quicker as one front than as several. */
enum { UNCUT_PIXELS = 12 };

/* A cut must leave a pixel on each side. The better one has the smaller strip. */
static int axis_to_cut(const dissection *d, rectangle r) {
  const int length[2] = {r.to[0] - r.from[0], r.to[1] - r.from[1]};
  bool can_cut[2] = {length[0] >= d->reach[0] + 2, length[1] >= d->reach[1] + 2};
  if (length[0] * length[1] <= UNCUT_PIXELS)
    return -1;
  if (can_cut[0] && can_cut[1])
    return d->reach[1] * length[0] <= d->reach[0] * length[1];
  return can_cut[0] ? 0 : 2 * can_cut[1] - 1;
}

/* Each cut halves a count of under 2^31 pixels, and leaves one half waiting. */
enum { MOST_WAITING = 34 };

/* The two halves come first, and then the strip between them. */
static void dissect(dissection *d, rectangle whole) {
  rectangle waiting[MOST_WAITING] = {whole};
  for (int count = 1; count > 0;) {
    rectangle r = waiting[--count];
    int axis = axis_to_cut(d, r);
    if (axis >= 0) {
      int cut = r.from[axis] + (r.to[axis] - r.from[axis] - d->reach[axis]) / 2;
      waiting[count] = waiting[count + 1] = r;
      r.from[axis] = waiting[count++].to[axis] = cut;
      r.to[axis] = waiting[count++].from[axis] = cut + d->reach[axis];
    }
    list_pixels(d, r);
  }
}

/* Elements count as scattered if the longest fills less than this part of their bounding box. */
enum { BOX_OVER_ELEMENT = 8 };

bool pg_dissect_picture(const pg_mesh *mesh, const size_t sides[2], int *order) {
  dissection d = {.sides = {(int)sides[0], (int)sides[1]}, .first = mesh->first};
  d.next = order + sides[0] * sides[1];
  size_t longest = 1;
  for (int element = 0; element < mesh->elements.count; element++) {
    measure_reach(&d, mesh, element);
    longest = pg_more(longest, (size_t)pg_line_length(&mesh->elements, element));
  }
  if ((size_t)(d.reach[0] + 1) * (size_t)(d.reach[1] + 1) / BOX_OVER_ELEMENT > longest)
    return false;
  int rows = d.sides[0] - (d.wraps[0] ? d.reach[0] : 0);
  int cols = d.sides[1] - (d.wraps[1] ? d.reach[1] : 0);
  list_pixels(&d, (rectangle){{0, cols}, {d.sides[0], d.sides[1]}});
  list_pixels(&d, (rectangle){{rows, 0}, {d.sides[0], cols}});
  dissect(&d, (rectangle){{0, 0}, {rows, cols}});
  return true;
}

/* ---- Any graph ---- */

/* Appends the unknown's neighbours to the graph. False if they do not fit in `room` entries. */
static bool list_neighbours(const pg_mesh *mesh, int k, pg_lines *graph, size_t room, int *seen) {
  const pg_lines *elements = &mesh->elements, *unknowns = &mesh->unknowns;
  int end = graph->starts[k], own = mesh->first + k;
  seen[k] = k;
  for (int u = unknowns->starts[own]; u < unknowns->starts[own + 1]; u++) {
    int element = unknowns->indices[u];
    if ((size_t)end + (size_t)pg_line_length(elements, element) > room)
      return false;
    for (int e = elements->starts[element]; e < elements->starts[element + 1]; e++) {
      int other = elements->indices[e] - mesh->first;
      if (is_to_order(mesh, elements->indices[e]) && seen[other] != k) {
        seen[other] = k;
        graph->indices[end++] = other;
      }
    }
  }
  graph->starts[k + 1] = end;
  return true;
}

/* AMD needs n spare entries, and is quick with a fifth more than the graph. */
enum { GRAPH_OVER_SPARE = 5, ARRAYS_OF_AMD = 6 };

/* A graph whose degree is over this part of its order fills in nearly whole. Unless it is small, it
 * is not worth ordering.
 */
enum { SMALL_GRAPH = 1 << 16, ORDER_OVER_DEGREE = 25 };

bool pg_order_by_degree(const pg_mesh *mesh, pg_minimum_degree *library, int *order,
                        pg_pool scratch) {
  size_t n = (size_t)mesh->count;
  pg_lines graph = {.count = mesh->count, .indices = scratch.ints};
  graph.starts = pg_draw_filled(&scratch, n + 1, 0);
  int *lengths = pg_draw_ints(&scratch, n), *work[ARRAYS_OF_AMD];
  for (size_t k = 0; k < ARRAYS_OF_AMD; k++)
    work[k] = pg_draw_filled(&scratch, n, -1);
  if (scratch.is_spent || scratch.int_count < n)
    return false;
  size_t room = (scratch.int_count - n) / (GRAPH_OVER_SPARE + 1) * GRAPH_OVER_SPARE;
  room = pg_fewer(room, pg_more(pg_size_product(n, n / ORDER_OVER_DEGREE), SMALL_GRAPH));
  for (int k = 0; k < mesh->count; k++) {
    if (!list_neighbours(mesh, k, &graph, room, work[0]))
      return false;
    lengths[k] = pg_line_length(&graph, k);
  }
  int used = graph.starts[n];
  library(mesh->count, graph.starts, graph.indices, lengths,
          used + used / GRAPH_OVER_SPARE + mesh->count, used, work[0], work[1], order, work[2],
          work[3], work[4], work[5], NULL, NULL);
  for (size_t k = 0; k < n; k++)
    order[k] += mesh->first;
  return true;
}
