#include "typeset/document.h"

#include "typeset/formula.h"

#include <string.h>

enum { PAGE_WIDTH = 92 };

/* What each format puts before and after each kind of content. */
typedef struct markup {
  const char *title[2], *heading[2], *paragraph[2], *rule[2], *code[2], *math[2], *display[2];
} markup;

static const markup plain = {{"", "\n"}, {"", "\n"}, {"", "\n"}, {"[", "] "},
                             {"`", "`"}, {"", ""},   {"", "\n"}};

static const markup markups[] = {
    [FORMAT_MARKDOWN] = {{"# ", "\n"},
                         {"## ", "\n"},
                         {"", "\n"},
                         {"**", ".** "},
                         {"`", "`"},
                         {"$`", "`$"},
                         {"```math\n", "\n```\n"}},
    [FORMAT_LATEX] = {{"\\begin{center}\\Large ", "\\end{center}\n"},
                      {"\\section{", "}\n"},
                      {"", "\n"},
                      {"\\textbf{", ".} "},
                      {"\\texttt{", "}"},
                      {"$", "$"},
                      {"\\[\\fit{", "}\\]\n"}},
    [FORMAT_HTML] = {{"<h2>", "</h2>\n"},
                     {"<h3>", "</h3>\n"},
                     {"<p>", "</p>\n"},
                     {"<strong>", ".</strong> "},
                     {"<code>", "</code>"},
                     {"", ""},
                     {"<p>", "</p>\n"}},
};

static const char latex_preamble[] =
    "\\documentclass[11pt]{article}\n"
    "\\usepackage[margin=2.5cm]{geometry}\n"
    "\\usepackage{amsmath,amssymb,graphicx}\n"
    "\\setlength{\\parindent}{0pt}\n"
    "\\setlength{\\parskip}{1ex}\n"
    "\\setlength{\\emergencystretch}{3em}\n"
    "\\renewcommand{\\arraystretch}{1.4}\n"
    "% A formula, shrunk if it is wider than the page.\n"
    "\\newcommand{\\fit}[1]{\\sbox0{$\\displaystyle #1$}%\n"
    "  \\ifdim\\wd0>\\linewidth\\resizebox{\\linewidth}{!}{\\usebox0}\\else\\usebox0\\fi}\n"
    "\\begin{document}\n";

static bool is_plain(const document *d) {
  return d->format == FORMAT_TEXT || d->format == FORMAT_ASCII;
}

static const markup *markup_of(const document *d) {
  return is_plain(d) ? &plain : &markups[d->format];
}

static bool begins_with_sign(const char *chars) {
  static const char *const signs[] = {"+ ", "- ", "− "};
  for (size_t k = 0; k < sizeof signs / sizeof *signs; k++)
    if (strncmp(chars, signs[k], strlen(signs[k])) == 0)
      return true;
  return false;
}

/* Where a line that is too long should break: at its last space that fits, or else at its first.
 * A formula breaks best before a term, and a space inside brackets is the last resort. */
static size_t break_in(const char *line, size_t room, bool is_formula) {
  size_t width = 0, any = 0, outer = 0, before_term = 0, k = strspn(line, " ");
  int depth = 0;
  for (width = k; line[k] && line[k] != '\n' && (width <= room || !any); k++) {
    depth += (line[k] == '(') - (line[k] == ')');
    any = line[k] == ' ' ? k : any;
    outer = line[k] == ' ' && depth <= 0 ? k : outer;
    before_term = is_formula && outer == k && begins_with_sign(line + k + 1) ? k : before_term;
    width += ((unsigned char)line[k] & 0xC0) != 0x80;
  }
  if (width <= room || !any)
    return k;
  if (before_term > any / 2)
    return before_term;
  return outer > any / 2 ? outer : any;
}

void add_wrapped(text *out, const char *margin, const char *lines, size_t width, size_t hang) {
  for (size_t indent = 0; *lines;) {
    size_t length = break_in(lines, width - strlen(margin) - indent, hang > 0);
    while (length > 0 && lines[length - 1] == ' ' && lines[length] == ' ')
      length--;
    text_format(out, "%s%*s%.*s\n", margin, (int)indent, "", (int)length, lines);
    lines += length;
    indent = *lines == ' ' ? hang : 0;
    lines += strspn(lines, " ");
    lines += *lines == '\n';
  }
}

static void add_literal(const document *d, text *out, const char *chars, size_t count) {
  if (d->format == FORMAT_HTML) {
    add_escaped_html(out, chars, count);
    return;
  }
  for (size_t k = 0; k < count; k++) {
    if (d->format == FORMAT_LATEX && chars[k] == '_')
      text_add(out, "\\");
    text_add_bytes(out, chars + k, 1);
  }
}

static const char *set_formula(const document *d, const char *tex, bool display) {
  if (is_plain(d))
    return formula_in_text(tex, d->format == FORMAT_ASCII);
  return d->format == FORMAT_HTML ? formula_in_mathml(tex, display) : tex;
}

static const char *set_prose(const document *d, const char *prose) {
  const markup *m = markup_of(d);
  text out = {0};
  while (*prose) {
    size_t length = strcspn(prose, "$`");
    add_literal(d, &out, prose, length);
    prose += length;
    const char *end = *prose ? strchr(prose + 1, *prose) : NULL;
    if (!end)
      break;
    const char *inner = pool_format("%.*s", (int)(end - prose - 1), prose + 1);
    const char *const *around = *prose == '$' ? m->math : m->code;
    text_add(&out, around[0]);
    if (*prose == '$')
      text_add(&out, set_formula(d, inner, false));
    else
      add_literal(d, &out, inner, strlen(inner));
    text_add(&out, around[1]);
    prose = end + 1;
  }
  return pool_take(&out);
}

static void put_block(document *d, const char *const around[2], const char *contents) {
  bool is_display = around == markup_of(d)->display;
  if (d->blocks++ > 0 && d->format != FORMAT_HTML && !(is_display && d->format == FORMAT_LATEX))
    text_add(d->out, "\n");
  if (is_plain(d))
    add_wrapped(d->out, is_display ? "    " : "", contents, PAGE_WIDTH, is_display ? 16 : 0);
  else
    text_format(d->out, "%s%s%s", around[0], contents, around[1]);
}

document begin_document(text *out, document_format format, const char *title) {
  document d = {out, format, 0, 0};
  if (format == FORMAT_LATEX)
    text_add(out, latex_preamble);
  if (title)
    put_block(&d, markup_of(&d)->title, set_prose(&d, title));
  return d;
}

void end_document(document *d) {
  if (d->format == FORMAT_LATEX)
    text_add(d->out, "\\end{document}\n");
}

void put_heading(document *d, const char *heading) {
  const char *numbered = pool_format("%d. %s", ++d->sections, heading);
  put_block(d, markup_of(d)->heading, d->format == FORMAT_LATEX ? heading : numbered);
  for (size_t k = 0; is_plain(d) && k <= strlen(numbered); k++)
    text_add(d->out, numbered[k] ? "-" : "\n");
}

void put_prose(document *d, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  put_block(d, markup_of(d)->paragraph, set_prose(d, pool_vformat(format, arguments)));
  va_end(arguments);
}

void put_step(document *d, const char *rule, const char *format, ...) {
  const markup *m = markup_of(d);
  va_list arguments;
  va_start(arguments, format);
  const char *prose = set_prose(d, pool_vformat(format, arguments));
  va_end(arguments);
  put_block(d, m->paragraph, pool_format("%s%s%s%s", m->rule[0], rule, m->rule[1], prose));
}

void put_formula(document *d, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  put_block(d, markup_of(d)->display, set_formula(d, pool_vformat(format, arguments), true));
  va_end(arguments);
}
