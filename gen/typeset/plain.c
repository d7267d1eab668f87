/* Formulas on a line of text. Only tables take several. */
#include "typeset/parse.h"

#include <string.h>

enum { MOST_COLUMNS = 4, WIDEST_PADDED = 56 };

size_t text_width(const char *line) {
  size_t width = 0;
  for (; *line && *line != '\n'; line++)
    width += ((unsigned char)*line & 0xC0) != 0x80;
  return width;
}

/* Appends lines, each from the column at which the first begins. */
static void add_hanging(text *out, const char *lines) {
  const char *last = strrchr(text_string(out), '\n');
  int margin = (int)text_width(last ? last + 1 : text_string(out));
  for (const char *end = strchr(lines, '\n'); end; lines = end + 1, end = strchr(lines, '\n'))
    text_format(out, "%.*s\n%*s", (int)(end - lines), lines, margin, "");
  text_add(out, lines);
}

static const char *set(const box *b, bool ascii);

static const box *unwrapped(const box *b) {
  return b->kind == BOX_ROW && b->count == 1 ? unwrapped(b->parts[0]) : b;
}

static box_kind class_of(const box *b) {
  return base_of(b)->kind;
}

/* Whether b needs no brackets as a numerator, or, if `alone`, as a denominator or a script. */
static bool is_tight(const box *b, bool alone) {
  b = unwrapped(b);
  size_t items = 0;
  int depth = 0;
  for (size_t k = 0; b->kind == BOX_ROW && k < b->count; k++) {
    box_kind kind = class_of(b->parts[k]);
    if (depth == 0 && (kind == BOX_OPERATOR || kind == BOX_RELATION ||
                       (kind == BOX_LARGE && b->parts[k]->kind == BOX_SCRIPT)))
      return false;
    items += depth == 0 && kind != BOX_FUNCTION && kind != BOX_LARGE;
    depth += (kind == BOX_OPEN) - (kind == BOX_CLOSE);
  }
  return b->kind != BOX_FRACTION && (!alone || items <= 1);
}

static const char *bracketed(const box *b, bool ascii, bool alone) {
  return pool_format(is_tight(b, alone) ? "%s" : "(%s)", set(b, ascii));
}

/* A script in small Unicode characters, or NULL. */
static const char *in_small_letters(const char *script, bool above) {
  static const char plain[] = "0123456789ijkl()";
  static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  static const char *const lowered[] = {"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇",
                                        "₈", "₉", "ᵢ", "ⱼ", "ₖ", "ₗ", "₍", "₎"};
  if (strcmp(script, "∞") == 0 || strcmp(script, "ᵀ") == 0 || strcmp(script, "+") == 0)
    return *script == '+' ? "₊" : script;
  if (script[strspn(script, above ? "0123456789" : plain)])
    return NULL;
  text small = {0};
  for (; *script; script++)
    text_add(&small, (above ? raised : lowered)[strchr(plain, *script) - plain]);
  return pool_take(&small);
}

static const char *set_script(const box *script, bool above, bool ascii) {
  if (!script)
    return "";
  const char *chars = set(script, ascii), *small = ascii ? NULL : in_small_letters(chars, above);
  if (small || (unwrapped(script)->kind == BOX_MARK && (!ascii || *chars == '*')))
    return small ? small : chars;
  return pool_format("%c%s", above ? '^' : '_', bracketed(script, ascii, true));
}

static bool begins_operand(box_kind kind) {
  return kind <= BOX_LARGE || kind == BOX_OPEN || kind >= BOX_ROW;
}

static bool ends_operand(box_kind kind) {
  return kind <= BOX_LARGE || kind == BOX_CLOSE || kind >= BOX_ROW;
}

/* Unicode sets single letters side by side, as print does. */
static bool stands_apart(const box *b, const char *chars) {
  box_kind kind = class_of(b);
  return (kind >= BOX_WORD && kind <= BOX_LARGE) || kind >= BOX_FRACTION || strpbrk(chars, "_^");
}

static bool needs_space(const box *row, size_t k, bool ascii) {
  const box *before = row->parts[k - 1], *after = row->parts[k];
  box_kind left = class_of(before), right = class_of(after);
  if (left == BOX_SPACE || right == BOX_SPACE || left == BOX_OPEN)
    return false;
  if (left == BOX_OPERATOR)
    return !is_sign(row, k - 1);
  if (left == BOX_RELATION || left == BOX_COMMA || right == BOX_RELATION || right == BOX_OPERATOR)
    return true;
  if (right == BOX_OPEN && *after->ascii == '(')
    return left == BOX_FRACTION || (left == BOX_LARGE && before->kind == BOX_SCRIPT);
  return ends_operand(left) && begins_operand(right) &&
         (ascii || stands_apart(before, set(before, false)) || stands_apart(after, "") ||
          right == BOX_NUMBER);
}

static const char *set_row(const box *row, bool ascii) {
  text out = {0};
  for (size_t k = 0; k < row->count; k++) {
    const char *chars = set(row->parts[k], ascii);
    bool has_space = *chars == ' ' || (out.length > 0 && out.chars[out.length - 1] == ' ');
    if (k > 0 && !has_space && needs_space(row, k, ascii))
      text_add(&out, " ");
    add_hanging(&out, chars);
  }
  return pool_take(&out);
}

static const char *set_matrix(const box *table, bool ascii) {
  text out = {0};
  for (size_t i = 0; i < table->count; i++)
    for (size_t j = 0; j < table->parts[i]->count; j++)
      text_format(&out, "%s%s", j ? ", " : i ? "; " : "[", set(table->parts[i]->parts[j], ascii));
  text_add(&out, "]");
  return pool_take(&out);
}

static const char *brace(const box *table, size_t row, bool ascii) {
  if (strcmp(table->ascii, "cases") != 0)
    return "";
  return ascii ? "{ " : row == 0 ? "⎧ " : row + 1 == table->count ? "⎩ " : "⎪ ";
}

static const char *set_table(const box *table, bool ascii) {
  size_t widths[MOST_COLUMNS] = {0};
  for (size_t i = 0; i < table->count; i++)
    for (size_t j = 0; j + 1 < table->parts[i]->count; j++) {
      size_t width = text_width(set(table->parts[i]->parts[j], ascii));
      widths[j] = width > widths[j] && width <= WIDEST_PADDED ? width : widths[j];
    }
  text out = {0};
  for (size_t i = 0; i < table->count; i++) {
    text_format(&out, "%s%s", i ? "\n" : "", brace(table, i, ascii));
    for (size_t j = 0; j < table->parts[i]->count; j++) {
      const char *cell = set(table->parts[i]->parts[j], ascii);
      add_hanging(&out, cell);
      if (j + 1 < table->parts[i]->count)
        text_format(&out, "  %*s",
                    (int)(widths[j] > text_width(cell) ? widths[j] - text_width(cell) : 0), "");
    }
  }
  return pool_take(&out);
}

static const char *set_root(const box *radicand, bool ascii) {
  const box *b = unwrapped(radicand);
  bool is_symbol = b->count == 0 || (b->kind == BOX_SCRIPT && !b->parts[2]);
  if (ascii)
    return pool_format("sqrt(%s)", set(b, true));
  return pool_format(is_symbol ? "√%s" : "√(%s)", set(b, false));
}

static const char *set(const box *b, bool ascii) {
  switch (b->kind) {
  case BOX_ROW:
    return set_row(b, ascii);
  case BOX_SCRIPT:
    return pool_format("%s%s%s", set(b->parts[0], ascii), set_script(b->parts[1], false, ascii),
                       set_script(b->parts[2], true, ascii));
  case BOX_FRACTION:
    return pool_format("%s/%s", bracketed(b->parts[0], ascii, false),
                       bracketed(b->parts[1], ascii, true));
  case BOX_ROOT:
    return set_root(b->parts[0], ascii);
  case BOX_TABLE:
    return (strcmp(b->ascii, "bmatrix") == 0 ? set_matrix : set_table)(b, ascii);
  default:
    return ascii || b->kind == BOX_SPACE ? b->ascii : b->unicode;
  }
}

const char *formula_in_text(const char *tex, bool ascii) {
  return set(parse_formula(tex), ascii);
}
