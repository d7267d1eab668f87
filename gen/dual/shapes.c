/* What kind of thing an expression of a derivation is. */
#include "dual/operations.h"

static bool is_unknown(expr e) {
  return is_symbol(e, UNKNOWN_NUMBER) || is_symbol(e, UNKNOWN_LEVEL) ||
         is_symbol(e, UNKNOWN_VECTOR);
}

bool has_unknown(expr e) {
  return ex_find(e, is_unknown) != NULL;
}

bool is_affine(expr e) {
  if (e->count == 0 || !has_unknown(e))
    return true;
  bool is_linear =
      e->kind == EX_PRODUCT || (operation_of(e) && operation_of(e)->kind < OP_GREATEST);
  size_t unknowns = 0;
  for (size_t k = 0; k < e->count; k++) {
    if (!is_affine(e->args[k]))
      return false;
    unknowns += has_unknown(e->args[k]);
  }
  return e->kind == EX_SUM || (is_linear && unknowns == 1);
}

static bool binds_indices(expr e) {
  return is_operation(e, OP_TOTAL) || is_operation(e, OP_GREATEST) || is_operation(e, OP_GAUGE) ||
         is_operation(e, OP_POLAR) || is_operation(e, OP_ABBREVIATION) || is_operation(e, OP_BOX);
}

expr free_index(expr e) {
  if (is_operation(e, OP_ENTRY) || is_operation(e, OP_BLOCK))
    return slot_of(e, 'i');
  for (size_t k = 0; k < e->count && !binds_indices(e); k++) {
    expr index = free_index(e->args[k]);
    if (index)
      return index;
  }
  return NULL;
}

expr length_of(expr e) {
  if (is_symbol(e, GIVEN_VECTOR) || is_symbol(e, UNKNOWN_VECTOR))
    return symbol_of(e)->wish.rows;
  if (is_operation(e, OP_TIMES))
    return symbol_of(slot_of(e, 'm'))->wish.rows;
  if (is_operation(e, OP_ADJOINT))
    return symbol_of(slot_of(e, 'm'))->wish.cols;
  if (is_operation(e, OP_BLOCK))
    return slot_of(e, 'w');
  if (e->notation && !is_operation(e, OP_ENTRYWISE) && !is_operation(e, OP_MODULUS))
    return NULL;
  for (size_t k = 0; k < e->count; k++) {
    expr length = length_of(e->args[k]);
    if (length)
      return length;
  }
  return NULL;
}

static expr factors_where(expr summand, bool unknown) {
  expr_list factors = ex_factors(summand), kept = {0};
  for (size_t k = 0; k < factors.count; k++)
    if (has_unknown(factors.at[k]) == unknown)
      list_add(&kept, factors.at[k]);
  return ex_product(kept);
}

expr known_factors(expr summand) {
  return factors_where(summand, false);
}

expr unknown_factors(expr summand) {
  return factors_where(summand, true);
}

expr scale_terms(expr factor, expr e) {
  expr_list terms = ex_terms(e);
  for (size_t k = 0; k < terms.count; k++)
    terms.at[k] = ex_mul(factor, terms.at[k]);
  return ex_sum(terms);
}
