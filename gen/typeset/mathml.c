/* Formulas in MathML Core. */
#include "typeset/parse.h"

#include <string.h>

void add_escaped_html(text *out, const char *chars, size_t count) {
  static const char special[] = "<>&\"";
  static const char *const entities[] = {"&lt;", "&gt;", "&amp;", "&quot;"};
  for (size_t k = 0; k < count; k++) {
    const char *found = strchr(special, chars[k]);
    if (found)
      text_add(out, entities[found - special]);
    else
      text_add_bytes(out, chars + k, 1);
  }
}

static void add_token(text *out, const char *tag, const char *attributes, const char *chars) {
  text_format(out, "<%s%s>", tag, attributes);
  add_escaped_html(out, chars, strlen(chars));
  text_format(out, "</%s>", tag);
}

static void add_box(text *out, const box *b);

static void add_element(text *out, const char *tag, const box *b) {
  text_format(out, "<%s>", tag);
  for (size_t k = 0; k < b->count; k++)
    if (b->parts[k])
      add_box(out, b->parts[k]);
  text_format(out, "</%s>", tag);
}

static bool is_growing(const box *b, box_kind side) {
  return base_of(b)->stretches && base_of(b)->kind == side;
}

/* The fence that closes the one at part k of a row. */
static const box *closing_fence(const box *row, size_t k) {
  int depth = 1;
  while (depth > 0 && k + 1 < row->count) {
    k++;
    depth += is_growing(row->parts[k], BOX_OPEN) - is_growing(row->parts[k], BOX_CLOSE);
  }
  return row->parts[k];
}

static const char *script_tag(const box *b) {
  if (!b->parts[2])
    return b->parts[0]->kind == BOX_LARGE ? "munder" : "msub";
  return b->parts[1] ? "msubsup" : "msup";
}

/* MathML stretches a fence to the whole of its row, so a pair gets a row of its own. A script on
 * the second belongs to that row. */
static void open_fences(text *out, const box *row, size_t k) {
  const box *closing = closing_fence(row, k);
  if (closing->kind == BOX_SCRIPT)
    text_format(out, "<%s>", script_tag(closing));
  text_add(out, "<mrow>");
  add_box(out, row->parts[k]);
}

static void close_fences(text *out, const box *closing) {
  add_box(out, base_of(closing));
  text_add(out, "</mrow>");
  if (closing->kind != BOX_SCRIPT)
    return;
  for (size_t k = 1; k < closing->count; k++)
    if (closing->parts[k])
      add_box(out, closing->parts[k]);
  text_format(out, "</%s>", script_tag(closing));
}

/* MathML takes an operator for a sign only at the start of a row. */
static void add_row(text *out, const box *row) {
  text_add(out, "<mrow>");
  for (size_t k = 0; k < row->count; k++) {
    const box *b = row->parts[k], *base = base_of(b);
    box_kind before = k ? base_of(row->parts[k - 1])->kind : BOX_OPEN;
    bool is_name = base->kind == BOX_FUNCTION || base->kind == BOX_LARGE;
    if (is_name && (before <= BOX_WORD || before == BOX_CLOSE))
      text_add(out, "<mspace width=\"0.17em\"/>");
    if (is_growing(b, BOX_OPEN))
      open_fences(out, row, k);
    else if (is_growing(b, BOX_CLOSE))
      close_fences(out, b);
    else if (is_sign(row, k))
      add_token(out, "mo", " form=\"prefix\" lspace=\"0\" rspace=\"0\"", b->unicode);
    else
      add_box(out, b);
    if (is_name && k + 1 < row->count && (b != base || row->parts[k + 1]->kind != BOX_OPEN))
      text_add(out, "<mspace width=\"0.17em\"/>");
  }
  text_add(out, "</mrow>");
}

static void add_table(text *out, const box *table) {
  bool is_matrix = strcmp(table->ascii, "bmatrix") == 0;
  const char *opening = is_matrix ? "[" : strcmp(table->ascii, "cases") == 0 ? "{" : NULL;
  text_add(out, "<mrow>");
  if (opening)
    add_token(out, "mo", "", opening);
  text_add(out, strcmp(table->ascii, "array") ? "<mtable>" : "<mtable displaystyle=\"true\">");
  for (size_t i = 0; i < table->count; i++) {
    text_add(out, "<mtr>");
    for (size_t j = 0; j < table->parts[i]->count; j++) {
      text_add(out, is_matrix ? "<mtd>" : "<mtd style=\"text-align:left;justify-items:start\">");
      add_box(out, table->parts[i]->parts[j]);
      text_add(out, "</mtd>");
    }
    text_add(out, "</mtr>");
  }
  text_add(out, is_matrix ? "</mtable><mo>]</mo></mrow>" : "</mtable></mrow>");
}

/* The spaces at the ends of an element would be dropped. */
static void add_words(text *out, const box *b) {
  text_add(out, "<mtext>");
  for (const char *c = b->unicode; *c; c++)
    add_escaped_html(out, *c == ' ' ? "\xC2\xA0" : c, *c == ' ' ? 2 : 1);
  text_add(out, "</mtext>");
}

static void add_operator(text *out, const box *b) {
  static const char tight[] = " lspace=\"0\" rspace=\"0\"";
  if (b->kind == BOX_LARGE)
    add_token(out, "mo", pool_format("%s movablelimits=\"true\"", tight),
              strcmp(b->ascii, "sum") ? b->unicode : "∑");
  else if (b->kind == BOX_OPEN || b->kind == BOX_CLOSE || b->kind == BOX_MARK)
    add_token(out, "mo", pool_format("%s stretchy=\"%s\"", tight, b->stretches ? "true" : "false"),
              *b->ascii == 'o'   ? "∘"
              : *b->ascii == '*' ? "∗"
                                 : b->unicode);
  else
    add_token(out, "mo", "", b->unicode);
}

static void add_box(text *out, const box *b) {
  switch (b->kind) {
  case BOX_LETTER:
  case BOX_FUNCTION:
    add_token(out, "mi", "", strcmp(b->unicode, "ᵀ") ? b->unicode : "⊤");
    break;
  case BOX_NUMBER:
    add_token(out, "mn", "", b->unicode);
    break;
  case BOX_WORD:
    add_words(out, b);
    break;
  case BOX_SPACE:
    text_format(out, "<mspace width=\"%s\"/>", b->unicode);
    break;
  case BOX_ROW:
    add_row(out, b);
    break;
  case BOX_SCRIPT:
    add_element(out, script_tag(b), b);
    break;
  case BOX_FRACTION:
  case BOX_ROOT:
    add_element(out, b->kind == BOX_ROOT ? "msqrt" : "mfrac", b);
    break;
  case BOX_TABLE:
    add_table(out, b);
    break;
  default:
    add_operator(out, b);
  }
}

const char *formula_in_mathml(const char *tex, bool display) {
  text out = {0};
  text_add(&out, display ? "<math display=\"block\">" : "<math>");
  add_box(&out, parse_formula(tex));
  text_add(&out, "</math>");
  return pool_take(&out);
}
