#include "polargen/methods/sparse_form.h"

#include "polargen/linear/entries.h"
#include "polargen/linear/ordering.h"

/* Times, where an entry of a dense product takes 1. */
enum {
  COST_OF_PLACE = 300,      /* the fronts' own work, for each unknown and each element */
  COST_OF_ASSEMBLY = 2,     /* for each entry of a line's square */
  COST_OF_FRONT_ENTRY = 20, /* to clear it and pass it on, and for the solves with it */
  COST_OF_SUBSTITUTION = 4, /* for each entry of L, in one solve with it */
  COST_OF_PROBE = 10,       /* for each entry */
  SPEEDUP_OF_FRONTS = 2,    /* over a product, for each multiplication */
  SPEEDUP_OF_UPDATE = 5     /* the same, for each entry of Y' Y and each unknown */
};

/* A line is dense if its square has over this many entries for each unknown. Under the second
 * length, it never is. */
enum { SQUARE_OVER_UNKNOWNS = 16, SHORT_LINE = 12 };

static size_t longest_sparse_line(size_t unknowns) {
  return pg_more((size_t)pg_sqrt(SQUARE_OVER_UNKNOWNS * (pg_real)unknowns), SHORT_LINE);
}

/* ---- The side ---- */

/* The size of the graph that these lines make. */
static pg_real size_of_graph(const pg_lines *lines) {
  pg_real size = (pg_real)lines->width;
  size_t longest = longest_sparse_line((size_t)lines->width);
  for (int k = 0; k < lines->count; k++) {
    pg_real length = (pg_real)pg_fewer((size_t)pg_line_length(lines, k), longest);
    size += length * length;
  }
  return size;
}

/* A free x has so little curvature that it would swamp the rest of I + C C'. */
static bool may_be_wide(const pg_problem *p) {
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    if (t->on_x && !t->h && t->size > pg_lead(&p->K))
      return false;
  return pg_count_dense_rows(&p->K) == 0;
}

/* Sets the lines to K's rows or its columns, and marks those that must be dense. */
static bool choose_lines(pg_sparse_form *form, const pg_problem *p, int *is_dense, pg_pool *pool) {
  size_t levels = pg_row_of_level(p, p->count) - p->m, lead = pg_lead(&p->K);
  if (!pg_list_sparse_rows(&p->K, &form->lines, is_dense, pool))
    return false;
  pg_pool rest = *pool;
  pg_lines columns;
  form->tall = !may_be_wide(p) || !pg_transpose_lines(&form->lines, NULL, &columns, &rest) ||
               size_of_graph(&form->lines) <= size_of_graph(&columns);
  form->unknown_count = form->tall ? p->n : p->m + levels;
  form->border_at = form->tall ? 0 : p->m;
  form->border_count = form->tall ? lead : levels;
  if (!form->tall) {
    form->lines = columns;
    *pool = rest;
    is_dense[0] = lead > 0;
  }
  return pg_find_side_blocks(&form->of_lines, p, !form->tall, pool) &&
         pg_find_side_blocks(&form->of_unknowns, p, form->tall, pool);
}

/* ---- The elements ---- */

typedef struct element_list {
  pg_sparse_form *form;
  const int *is_dense;
  size_t longest; /* of a sparse line */
  pg_lines *elements;
  size_t room, largest_block;
  pg_real assembly;
} element_list;

/* Appends the unknowns of the block from `head`, and returns their end, or -1 if they do not fit.
 * The slots say which block each was last seen in. */
static int append_unknowns(const element_list *list, int head, int end) {
  const pg_sparse_form *form = list->form;
  const pg_side_blocks *of_unknowns = &form->of_unknowns;
  for (int line = head; line >= 0; line = form->of_lines.next[line])
    for (int e = form->lines.starts[line]; e < form->lines.starts[line + 1]; e++)
      for (int j = of_unknowns->first[form->lines.indices[e]]; j >= 0 && form->slots[j] != head;
           j = of_unknowns->next[j]) {
        if ((size_t)end + form->border_count >= list->room)
          return -1;
        form->slots[j] = head;
        list->elements->indices[end++] = j;
      }
  return end;
}

/* The block from `head` becomes an element or dense lines, unless it is empty. */
static bool add_element(element_list *list, int head) {
  pg_sparse_form *form = list->form;
  pg_lines *elements = list->elements;
  int start = elements->starts[elements->count], end = append_unknowns(list, head, start);
  if (end < 0 || (size_t)end + form->border_count > list->room)
    return false;
  size_t height = 0, length = (size_t)(end - start);
  bool is_dense = false;
  for (int line = head; line >= 0; line = form->of_lines.next[line], height++)
    is_dense = is_dense || list->is_dense[line];
  if (is_dense || length / height > list->longest) {
    for (int line = head; line >= 0; line = form->of_lines.next[line])
      form->dense[form->dense_count++] = line;
  } else if (height == 1 && length == 1 && form->border_count == 0) {
    form->singles[form->single_count++] = head;
  } else if (length + form->border_count > 0) {
    for (size_t b = 0; b < form->border_count; b++, length++)
      elements->indices[end++] = (int)(form->border_at + b);
    form->heads[elements->count++] = head;
    elements->starts[elements->count] = end;
    list->largest_block = pg_more(list->largest_block, pg_size_product(height, length));
    list->assembly += (pg_real)height * (pg_real)length * (pg_real)length;
  }
  return true;
}

static bool list_elements(element_list *list, pg_pool *pool) {
  pg_sparse_form *form = list->form;
  size_t lines = (size_t)form->lines.count;
  form->dense_count = form->single_count = 0;
  form->singles = pg_draw_ints(pool, lines);
  form->heads = pg_draw_ints(pool, lines);
  form->dense = pg_draw_ints(pool, lines + PG_MOST_TERMS);
  form->slots = pg_draw_filled(pool, form->unknown_count, -1);
  *list->elements = (pg_lines){.width = (int)form->unknown_count, .indices = pool->ints};
  list->elements->starts = pg_draw_filled(pool, lines + 1, 0);
  list->room = pool->int_count;
  for (int line = 0; line < form->lines.count && !pool->is_spent; line++)
    if (form->of_lines.first[line] == line && !add_element(list, line))
      return false;
  if (!pool->is_spent)
    pg_keep_lines(pool, list->elements);
  form->block = pg_draw(pool, list->largest_block);
  return !pool->is_spent;
}

/* ---- The order ---- */

/* The unknowns stay as they are if the factor then has at most this many times the entries of the
 * elements and the diagonal, as it does for a band. */
enum { FILL_OF_BAND = 2 };

static void list_in_turn(size_t first, size_t count, int *order) {
  for (size_t k = 0; k < count; k++)
    order[k] = (int)(first + k);
}

static bool plan_elimination(pg_sparse_form *form, const pg_problem *p, const pg_mesh *mesh,
                             pg_minimum_degree *order_by_degree, pg_pool *pool) {
  const size_t *picture = form->tall ? pg_picture_of(&p->K) : NULL;
  size_t band = FILL_OF_BAND * (pg_entry_count(&mesh->elements) + form->unknown_count);
  int *order = pg_draw_ints(pool, form->unknown_count);
  if (pool->is_spent)
    return false;
  list_in_turn(form->border_at, form->border_count, order + mesh->count);
  if (picture && pg_dissect_picture(mesh, picture, order))
    return pg_plan_fronts(&form->l.fronts, &mesh->unknowns, order, pool->real_count, pool);
  list_in_turn((size_t)mesh->first, (size_t)mesh->count, order);
  pg_pool trial = *pool;
  if (pg_plan_fronts(&form->l.fronts, &mesh->unknowns, order,
                     order_by_degree ? band : pool->real_count, &trial)) {
    *pool = trial;
    return true;
  }
  list_in_turn(form->border_at, form->border_count, order + mesh->count);
  return order_by_degree && pg_order_by_degree(mesh, order_by_degree, order, *pool) &&
         pg_plan_fronts(&form->l.fronts, &mesh->unknowns, order, pool->real_count, pool);
}

/* ---- The whole ---- */

/* The residual, and enough directions to make up for the centring and for one large group. */
enum { FEWEST_VECTORS = 6 };

static void find_entry_slots(const pg_sparse_form *form) {
  const pg_lines *elements = &form->l.fronts.elements, *lines = &form->lines;
  for (int element = 0; element < elements->count; element++) {
    pg_find_slots(form, element);
    for (int line = form->heads[element]; line >= 0; line = form->of_lines.next[line])
      for (int e = lines->starts[line]; e < lines->starts[line + 1]; e++)
        form->entry_slots[e] = form->slots[lines->indices[e]];
  }
}

static bool draw_numbers(pg_sparse_form *form, const pg_problem *p, pg_pool *pool) {
  size_t dense = form->dense_count + p->count;
  size_t direction = pg_direction_size(p, form->unknown_count, dense);
  pg_draw_multifrontal(&form->l, pool);
  form->entry_slots = pg_draw_ints(pool, pg_entry_count(&form->lines));
  form->diagonal = pg_draw(pool, form->unknown_count);
  form->borders = pg_draw(pool, pg_size_product(form->border_count, p->n + pg_most_system_rows(p)));
  form->update = pg_draw(pool, pg_size_product(form->unknown_count, dense));
  form->small = pg_draw(pool, pg_size_product(dense, dense));
  form->spare_size = pg_fewer(pool->real_count / direction, PG_MOST_DIRECTIONS + 1) * direction;
  form->spare = pg_draw(pool, form->spare_size);
  return !pool->is_spent && form->spare_size >= FEWEST_VECTORS * direction;
}

/* Of this many dense lines, apart from fetching them and from their solves. */
static pg_real cost_of_update(const pg_sparse_form *form, size_t count) {
  pg_real k = (pg_real)count;
  return k * k * ((pg_real)form->unknown_count + k / 3) / SPEEDUP_OF_UPDATE;
}

static pg_real cost_of_form(const pg_sparse_form *form, const pg_problem *p, pg_real assembly) {
  const pg_fronts *fronts = &form->l.fronts;
  pg_real entries = (pg_real)fronts->entries, product = pg_step_cost(p) / 2;
  pg_real cost = COST_OF_PLACE * (pg_real)(fronts->rows.width + fronts->elements.count) +
                 COST_OF_ASSEMBLY * assembly + COST_OF_FRONT_ENTRY * entries +
                 fronts->multiplications / SPEEDUP_OF_FRONTS;
  cost += COST_OF_PROBE * (pg_real)(form->of_lines.largest * form->of_lines.size +
                                    form->of_unknowns.largest * form->of_unknowns.size);
  for (size_t k = 0; k < form->dense_count; k++) {
    bool is_stored = form->tall && pg_is_stored_row(&p->K, (size_t)form->dense[k]) &&
                     pg_is_alone(&form->of_lines, form->dense[k]);
    cost += COST_OF_SUBSTITUTION * entries + (is_stored ? COST_OF_PROBE * (pg_real)p->n : product);
  }
  return cost + cost_of_update(form, form->dense_count);
}

/* With lines over `longest` as dense ones. Returns the cost. */
static pg_real lay_out(pg_sparse_form *form, const pg_problem *p, const int *is_dense,
                       size_t longest, pg_minimum_degree *order_by_degree, pg_pool pool) {
  pg_mesh mesh = {.first = form->tall ? (int)form->border_count : 0,
                  .count = (int)(form->unknown_count - form->border_count)};
  element_list list = {form, is_dense, longest, &mesh.elements, 0, 0, 0};
  bool fits = list_elements(&list, &pool) && form->dense_count < form->unknown_count &&
              pg_transpose_lines(&mesh.elements, NULL, &mesh.unknowns, &pool) &&
              plan_elimination(form, p, &mesh, order_by_degree, &pool) &&
              draw_numbers(form, p, &pool);
  return form->cost = fits ? cost_of_form(form, p, list.assembly) : PG_INF;
}

/* Lines of middling length can fill a factor in, though they are few enough to be an update. */
bool pg_find_sparse_form(pg_sparse_form *form, const pg_problem *p,
                         pg_minimum_degree *order_by_degree, pg_pool pool) {
  int *is_dense = pg_draw_filled(&pool, pg_more(p->m, p->n), 0);
  form->cost = PG_INF;
  if (pool.is_spent || !choose_lines(form, p, is_dense, &pool))
    return false;
  size_t longest = longest_sparse_line(form->unknown_count), not_short = 0;
  pg_real cost = lay_out(form, p, is_dense, longest, order_by_degree, pool);
  for (int k = 0; k < form->lines.count; k++)
    not_short += is_dense[k] || pg_line_length(&form->lines, k) > SHORT_LINE;
  pg_real least = cost_of_update(form, not_short) + (pg_real)not_short * pg_step_cost(p);
  if (not_short > form->dense_count && 2 * not_short < form->unknown_count && least < cost &&
      !(lay_out(form, p, is_dense, SHORT_LINE, order_by_degree, pool) < cost) && cost < PG_INF)
    lay_out(form, p, is_dense, longest, order_by_degree, pool);
  if (form->cost < PG_INF)
    find_entry_slots(form);
  return form->cost < PG_INF;
}
