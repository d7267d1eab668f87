#include "polargen/problem/rules.h"

#include "polargen/functions/larger.h"
#include "polargen/functions/sum.h"
#include "polargen/problem/stated.h"

static void apply_rule(pg_statement *s, void (*rule)(pg_function *h), size_t count) {
  pg_function fresh = pg_blank_function(s, 0);
  for (; count > 0; count--) {
    pg_function *operand = s->latest;
    s->latest = operand->next;
    operand->next = fresh.operands;
    fresh.operands = operand;
  }
  for (pg_function *operand = fresh.operands; operand; operand = operand->next) {
    operand->at = fresh.size;
    fresh.size += operand->size;
  }
  rule(&fresh);
  pg_function *h = pg_keep_function(s, &fresh);
  h->next = s->latest;
  s->latest = h;
}

void pg_add_up(pg_statement *s, size_t count) {
  apply_rule(s, pg_sum_rule, count);
}

void pg_take_larger(pg_statement *s) {
  apply_rule(s, pg_larger_rule, 2);
}
