#include "emit/items.h"

#include "base/memory.h"

#include <string.h>

static const char *end_of_line(const char *at) {
  span token = token_at(at);
  while (*token.start && *token.start != '\n')
    token = token_at(*token.start == '\\' && *token.end ? token.end + 1 : token.end);
  return token.end;
}

static const char *read_lead(item *it, const char *start) {
  const char *at = start, *apart = start;
  while (*at == '\n' || is_comment(token_at(at))) {
    if (*at == '\n')
      apart = at + 1;
    at = end_of_line(at);
  }
  it->gap = (span){start, apart};
  it->comment = (span){apart, at};
  return at;
}

static const char *read_directive(item *it, const char *at) {
  if (starts_with(at, "#define PG_") || starts_with(at, "#define pg_")) {
    it->kind = ITEM_DEFINITION;
    it->name = token_at(at + strlen("#define "));
  }
  return end_of_line(at);
}

/* The first character that ends a declarator's name, which goes to `name`. */
static char find_declarator(const char *at, span *name) {
  span token = token_at(at);
  for (; !strchr("([={;", *token.start); token = token_at(token.end))
    if (is_word(token))
      *name = token;
  return *token.start;
}

static const char *read_declaration(item *it, const char *at) {
  span name = {at, at}, token = token_at(at);
  char after_name = find_declarator(at, &name);
  bool is_type = starts_with(at, "typedef ") || strchr("{;", after_name);
  bool is_function = !is_type && after_name == '(';
  for (int depth = 0; *token.start; token = token_at(token.end)) {
    depth += (*token.start == '{') - (*token.start == '}');
    if (depth == 0 && (*token.start == ';' || (*token.start == '}' && is_function)))
      break;
  }
  if (!is_type) {
    it->kind = is_function && *token.start == ';' ? ITEM_PROTOTYPE : ITEM_DEFINITION;
    it->name = name;
  }
  return end_of_line(token.end);
}

item *split_items(const char *code, size_t *count) {
  item *items = NULL;
  for (*count = 0; *code; ++*count) {
    if (*count % 256 == 0)
      items = reallocate(items, *count + 256, sizeof *items);
    item it = {.kind = ITEM_OTHER, .name = {code, code}};
    const char *start = read_lead(&it, code);
    code = *start == '#' ? read_directive(&it, start) : read_declaration(&it, start);
    it.code = (span){start, code};
    items[*count] = it;
  }
  return items;
}
