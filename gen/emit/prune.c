#include "emit/prune.h"

#include "base/memory.h"
#include "emit/items.h"
#include "emit/layout.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* All the items of one name: a prototype, and a definition for each branch of an #if. */
typedef struct symbol {
  span name;
  size_t first_use; /* the index of an item, or SIZE_MAX if nothing reaches it */
  size_t definition, definition_count;
  const item *prototype; /* if it has given way */
} symbol;

typedef struct pruner {
  item *items;
  symbol *symbols; /* sorted by name */
  size_t item_count, symbol_count;
} pruner;

static int compare_names(const void *left, const void *right) {
  span a = ((const symbol *)left)->name, b = ((const symbol *)right)->name;
  if (span_length(a) != span_length(b))
    return span_length(a) < span_length(b) ? -1 : 1;
  return memcmp(a.start, b.start, span_length(a));
}

static symbol *find_symbol(const pruner *p, span name) {
  symbol key = {.name = name};
  return bsearch(&key, p->symbols, p->symbol_count, sizeof key, compare_names);
}

static void list_symbols(pruner *p) {
  symbol *all = p->symbols = allocate(p->item_count, sizeof *all);
  size_t count = 0;
  for (size_t i = 0; i < p->item_count; i++)
    if (p->items[i].kind != ITEM_OTHER)
      all[count++] = (symbol){.name = p->items[i].name, .first_use = SIZE_MAX};
  qsort(all, count, sizeof *all, compare_names);
  for (size_t i = 0; i < count; i++)
    if (i == 0 || !spans_equal(all[i].name, all[p->symbol_count - 1].name))
      all[p->symbol_count++] = all[i];
  for (size_t i = p->item_count; i-- > 0;)
    if (p->items[i].kind == ITEM_DEFINITION) {
      symbol *defined = find_symbol(p, p->items[i].name);
      defined->definition = i;
      defined->definition_count++;
    }
}

/* Marks all that this code, which stands at `position`, names directly or through others. */
static void reach(pruner *p, span code, size_t position) {
  for (span token = token_at(code.start); token.start < code.end; token = token_at(token.end)) {
    symbol *used = is_word(token) ? find_symbol(p, token) : NULL;
    if (!used || (position < p->item_count && token.start == p->items[position].name.start))
      continue;
    bool is_new = used->first_use == SIZE_MAX;
    used->first_use = position < used->first_use ? position : used->first_use;
    for (size_t i = 0; is_new && i < p->item_count; i++)
      if (spans_equal(p->items[i].name, token))
        reach(p, p->items[i].code, i);
  }
}

static bool is_reached(const pruner *p, size_t i) {
  return p->items[i].kind == ITEM_OTHER || find_symbol(p, p->items[i].name)->first_use != SIZE_MAX;
}

/* Whether the item lies directly under the one before, and so shares its comment. */
static bool is_follower(const pruner *p, size_t i) {
  return i > 0 && i < p->item_count && p->items[i].gap.start == p->items[i].code.start;
}

static bool is_comment_needed(const pruner *p, size_t i) {
  while (!is_reached(p, i))
    if (!is_follower(p, ++i))
      return false;
  return true;
}

/* A comment that covers several prototypes, or several definitions, has no one place to go. */
static bool gives_way(const pruner *p, size_t i) {
  if (p->items[i].kind != ITEM_PROTOTYPE)
    return false;
  const symbol *declared = find_symbol(p, p->items[i].name);
  if (declared->definition_count == 0 || declared->definition < i ||
      declared->first_use < declared->definition)
    return false;
  size_t leader = i;
  while (is_follower(p, leader))
    leader--;
  bool is_alone = leader == i && !is_follower(p, i + 1) && declared->definition_count == 1;
  return is_alone || span_length(p->items[leader].comment) == 0;
}

static void add_without_double_blanks(text *out, span lines) {
  for (span line; lines.start < lines.end; lines.start = line.end) {
    line = line_at(lines.start);
    if (*line.start != '\n' || (out->length > 1 && out->chars[out->length - 2] != '\n'))
      text_add_span(out, line);
  }
}

/* It is the prototype's PG_API that makes a function static, so the definition inherits that. */
static void add_definition(text *out, span definition, span prototype) {
  text head = {0};
  if (starts_with(prototype.start, "PG_API ") && !starts_with(definition.start, "PG_API "))
    text_add(&head, "PG_API ");
  span line = line_at(definition.start);
  for (; !memchr(line.start, '{', span_length(line));
       line = line_at(line.end + strspn(line.end, " ")))
    text_format(&head, "%.*s%s", (int)span_length(line) - 1, line.start,
                line.end[-2] == '(' ? "" : " ");
  text_add_span(&head, line);
  lay_out(out, head.chars);
  text_add_span(out, (span){line.end, definition.end});
  text_free(&head);
}

static void add_item(text *out, pruner *p, size_t i) {
  const item *it = &p->items[i];
  symbol *named = it->kind == ITEM_OTHER ? NULL : find_symbol(p, it->name);
  add_without_double_blanks(out, it->gap);
  if (named && gives_way(p, i)) {
    named->prototype = it;
    return;
  }
  const item *prototype = named && it->kind == ITEM_DEFINITION ? named->prototype : NULL;
  if (prototype && is_reached(p, i))
    text_add_span(out, prototype->comment);
  if (is_comment_needed(p, i))
    text_add_span(out, it->comment);
  if (prototype && is_reached(p, i))
    add_definition(out, it->code, prototype->code);
  else if (is_reached(p, i))
    text_add_span(out, it->code);
}

void prune(text *out, const char *library, const char *user) {
  pruner p = {0};
  p.items = split_items(library, &p.item_count);
  list_symbols(&p);
  reach(&p, span_of(user), p.item_count);
  for (size_t i = 0; i < p.item_count; i++)
    if (p.items[i].kind == ITEM_OTHER)
      reach(&p, p.items[i].code, i);
  for (size_t i = 0; i < p.item_count; i++)
    add_item(out, &p, i);
  free(p.items);
  free(p.symbols);
}
