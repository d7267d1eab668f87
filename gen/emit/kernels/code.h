/* Writes C: indented by its braces, within 100 columns, with expressions printed from the graph. */
#ifndef GEN_EMIT_KERNELS_CODE_H
#define GEN_EMIT_KERNELS_CODE_H

#include "derive/derive.h"
#include "function/terms.h"
#include "spec/spec.h"

enum { DEEPEST_CODE = 8 };

typedef struct code {
  text *out;
  const spec *spec;
  const char *role; /* the prefix of the kernels' names */
  const char *row;  /* the type of the params, if they include the data of one row; or NULL */
  dual_lines dual;  /* of the atom whose kernels these are */
  int depth;
  bool hangs; /* the last line was a `for` or an `if` with no brace */

  expr_list named; /* the expressions that have a variable in scope, */
  const char **names;
  size_t outer_count[DEEPEST_CODE]; /* and how many had one outside each open brace */
} code;

void code_line(code *c, const char *format, ...) __attribute__((format(printf, 2, 3)));
void code_comment(code *c, const char *format, ...) __attribute__((format(printf, 2, 3)));
void code_blank(code *c);

/* Head a kernel with the line of the dual that it evaluates, and then say how. */
void code_head_sum(code *c, const char *how);
void code_head_constraint(code *c, const char *how);

/* Begins `static RESULT ROLE_NAME(const pg_function *h, ARGUMENTS)`, with the params in scope if
 * they are needed. */
void code_begin_kernel(code *c, const char *result, const char *name, const char *arguments,
                       bool needs_params);

/* Marks the arguments that are not used, if there are any. */
void code_unused(code *c, size_t count, const char *const *names, const bool *used);

/* A string literal, in parts that fit a line. */
const char *code_string(const char *message);

/* ---- expression.c ---- */

/* Declares variables for the named groups in these expressions, and for what they share. */
void code_declare(code *c, expr_list results);

const char *code_expr(code *c, expr e);

/* The same, in brackets if it is a conditional expression. */
const char *code_operand(code *c, expr e);

const char *code_number(const code *c, double value);

#endif
