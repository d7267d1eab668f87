#include "typeset/parse.h"

#include "base/memory.h"

#include <ctype.h>
#include <string.h>

typedef struct command {
  const char *name;
  box_kind kind;
  const char *ascii, *unicode;
} command;

static const struct {
  const char *name, *letter;
} greek[] = {{"alpha", "α"},  {"beta", "β"},  {"gamma", "γ"}, {"delta", "δ"}, {"epsilon", "ε"},
             {"zeta", "ζ"},   {"eta", "η"},   {"theta", "θ"}, {"iota", "ι"},  {"kappa", "κ"},
             {"lambda", "λ"}, {"mu", "μ"},    {"nu", "ν"},    {"xi", "ξ"},    {"pi", "π"},
             {"rho", "ρ"},    {"sigma", "σ"}, {"tau", "τ"},   {"phi", "φ"},   {"chi", "χ"},
             {"psi", "ψ"},    {"omega", "ω"}};

static const command commands[] = {
    {"infty", BOX_LETTER, "inf", "∞"},      {"partial", BOX_LETTER, "subdiff", "∂"},
    {"top", BOX_LETTER, "T", "ᵀ"},          {"ast", BOX_MARK, "*", "*"},
    {"circ", BOX_MARK, "o", "°"},           {"sharp", BOX_MARK, "#", "♯"},
    {"ldots", BOX_LETTER, "...", "…"},      {"log", BOX_FUNCTION, "log", "log"},
    {"exp", BOX_FUNCTION, "exp", "exp"},    {"cosh", BOX_FUNCTION, "cosh", "cosh"},
    {"sinh", BOX_FUNCTION, "sinh", "sinh"}, {"tanh", BOX_FUNCTION, "tanh", "tanh"},
    {"sum", BOX_LARGE, "sum", "Σ"},         {"max", BOX_LARGE, "max", "max"},
    {"min", BOX_LARGE, "min", "min"},       {"sup", BOX_LARGE, "sup", "sup"},
    {"inf", BOX_LARGE, "inf", "inf"},       {"cdot", BOX_OPERATOR, "*", "·"},
    {"times", BOX_OPERATOR, "x", "×"},      {"odot", BOX_OPERATOR, ".*", "⊙"},
    {"le", BOX_RELATION, "<=", "≤"},        {"ge", BOX_RELATION, ">=", "≥"},
    {"succeq", BOX_RELATION, ">=", "⪰"},    {"in", BOX_RELATION, "in", "∈"},
    {"iff", BOX_RELATION, "<=>", "⇔"},      {"lVert", BOX_OPEN, "||", "‖"},
    {"rVert", BOX_CLOSE, "||", "‖"},        {"lvert", BOX_OPEN, "|", "|"},
    {"rvert", BOX_CLOSE, "|", "|"},         {"langle", BOX_OPEN, "<", "⟨"},
    {"rangle", BOX_CLOSE, ">", "⟩"},        {"lbrace", BOX_OPEN, "{", "{"},
    {"rbrace", BOX_CLOSE, "}", "}"},        {",", BOX_SPACE, " ", "0.17em"},
    {"displaystyle", BOX_SPACE, "", "0"},   {"quad", BOX_SPACE, "  ", "1em"},
};

static const char *greek_letter(const char *name) {
  for (size_t k = 0; k < COUNT_OF(greek); k++)
    if (strcmp(greek[k].name, name) == 0)
      return greek[k].letter;
  return NULL;
}

bool is_greek(const char *name) {
  return greek_letter(name) != NULL;
}

static box *new_box(box_kind kind, const char *ascii, const char *unicode) {
  box *b = pool_allocate(1, sizeof *b);
  *b = (box){.kind = kind, .ascii = ascii, .unicode = unicode};
  return b;
}

static box *with_part(box *b, const box *part) {
  b->parts = pool_grow(b->parts, b->count, sizeof(const box *));
  b->parts[b->count++] = part;
  return b;
}

static bool skip(const char **at, const char *expected) {
  *at += strspn(*at, " ");
  bool found = strncmp(*at, expected, strlen(expected)) == 0;
  *at += found ? strlen(expected) : 0;
  return found;
}

static const char *take(const char **at, size_t length) {
  *at += length;
  return pool_format("%.*s", (int)length, *at - length);
}

/* The characters of a group, with \_ as an underscore. */
static const char *parse_words(const char **at) {
  text words = {0};
  for (skip(at, "{"); **at && **at != '}'; ++*at)
    text_add_bytes(&words, *at, **at != '\\');
  skip(at, "}");
  return pool_take(&words);
}

static box *parse_row(const char **at);
static box *parse_atom(const char **at);

static box *parse_table(const char **at) {
  box *table = new_box(BOX_TABLE, parse_words(at), "");
  if (strcmp(table->ascii, "array") == 0)
    parse_words(at);
  do {
    box *row = new_box(BOX_ROW, "", "");
    do
      with_part(row, parse_row(at));
    while (skip(at, "&"));
    with_part(table, row);
  } while (skip(at, "\\\\"));
  skip(at, "\\end");
  parse_words(at);
  return table;
}

static box *symbol_named(const char *name) {
  for (size_t k = 0; k < COUNT_OF(commands); k++)
    if (strcmp(commands[k].name, name) == 0)
      return new_box(commands[k].kind, commands[k].ascii, commands[k].unicode);
  return new_box(BOX_LETTER, name, is_greek(name) ? greek_letter(name) : pool_format("\\%s", name));
}

static box *parse_command(const char **at) {
  size_t length = 0;
  while (isalpha((unsigned char)(*at)[length]))
    length++;
  const char *name = take(at, length ? length : 1);
  if (strcmp(name, "frac") == 0) {
    box *fraction = with_part(new_box(BOX_FRACTION, "", ""), parse_atom(at));
    return with_part(fraction, parse_atom(at));
  }
  if (strcmp(name, "sqrt") == 0)
    return with_part(new_box(BOX_ROOT, "", ""), parse_atom(at));
  if (strcmp(name, "begin") == 0)
    return parse_table(at);
  if (strcmp(name, "left") == 0 || strcmp(name, "right") == 0) {
    box *fence = parse_atom(at);
    fence->stretches = true;
    return fence;
  }
  if (strcmp(name, "text") == 0 || strncmp(name, "math", 4) == 0) {
    const char *words = parse_words(at);
    return new_box(BOX_WORD, words, words);
  }
  return symbol_named(name);
}

static box_kind kind_of_character(char c) {
  static const struct {
    const char *characters;
    box_kind kind;
  } classes[] = {{"+-", BOX_OPERATOR}, {"=<>:", BOX_RELATION}, {"([", BOX_OPEN},
                 {")]", BOX_CLOSE},    {",;", BOX_COMMA},      {"'/.", BOX_MARK}};
  for (size_t k = 0; k < COUNT_OF(classes); k++)
    if (strchr(classes[k].characters, c))
      return classes[k].kind;
  return BOX_LETTER;
}

static box *parse_atom(const char **at) {
  if (skip(at, "{")) {
    box *group = parse_row(at);
    skip(at, "}");
    return group;
  }
  if (skip(at, "\\"))
    return parse_command(at);
  if (skip(at, "''"))
    return new_box(BOX_MARK, "''", "″");
  bool is_number = isdigit((unsigned char)**at);
  const char *chars = take(at, is_number ? strspn(*at, "0123456789.") : **at != '\0');
  const char *unicode = *chars == '-' ? "−" : *chars == '\'' ? "′" : chars;
  return new_box(is_number ? BOX_NUMBER : kind_of_character(*chars), chars, unicode);
}

static box *parse_scripted(const char **at) {
  box *base = parse_atom(at);
  const box *below = skip(at, "_") ? parse_atom(at) : NULL;
  const box *above = skip(at, "^") ? parse_atom(at) : NULL;
  if (!below && !above)
    return base;
  return with_part(with_part(with_part(new_box(BOX_SCRIPT, "", ""), base), below), above);
}

static bool ends_row(const char **at) {
  skip(at, "");
  return strchr("}&", **at) || strncmp(*at, "\\\\", 2) == 0 || strncmp(*at, "\\end", 4) == 0;
}

static box *parse_row(const char **at) {
  box *row = new_box(BOX_ROW, "", "");
  while (!ends_row(at))
    with_part(row, parse_scripted(at));
  return row;
}

const box *parse_formula(const char *tex) {
  return parse_row(&tex);
}

const box *base_of(const box *b) {
  return b->kind == BOX_SCRIPT ? b->parts[0] : b;
}

bool is_sign(const box *row, size_t k) {
  if (row->parts[k]->kind != BOX_OPERATOR || k == 0)
    return row->parts[k]->kind == BOX_OPERATOR;
  const box *before = row->parts[k - 1];
  if (before->kind == BOX_WORD)
    return before->ascii[strlen(before->ascii) - 1] == ' ';
  return before->kind >= BOX_OPERATOR && before->kind <= BOX_SPACE && before->kind != BOX_CLOSE &&
         *before->ascii != '\'';
}
