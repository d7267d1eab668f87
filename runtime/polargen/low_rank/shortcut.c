#include "polargen/low_rank/shortcut.h"

#include "polargen/linear/probes.h"

/* With fewer entries in the probes, the conversions cost what the quicker products save. */
enum { LEAST_ENTRIES_FOR_SINGLES = 1 << 16 };

void pg_take_shortcut(pg_shortcut *s, const pg_lifting *l, size_t rank, pg_arena *arena) {
  *s = (pg_shortcut){.close = *l, .rough = *l};
  if (l->given.kind != PG_PROBES || sizeof(pg_real) == sizeof(float) ||
      pg_size_product(l->given.count, l->given.rows) < LEAST_ENTRIES_FOR_SINGLES)
    return;
  size_t widest = pg_more(rank, PG_WIDE_PRODUCT);
  const size_t sizes[2] = {pg_size_product(l->parts * l->length, widest),
                           pg_scratch_of_probes(l, widest)};
  pg_take_singles(&s->singles, pg_stored_probes(l), pg_more(sizes[0], sizes[1]), arena);
  for (size_t k = 0; k < 2; k++) {
    s->anchors[k].in = pg_take(arena, pg_size_product(2, sizes[k]));
    s->anchors[k].out = pg_take(arena, sizes[!k]);
  }
  s->close.singles = s->rough.singles = &s->singles;
  s->close.anchors = s->anchors;
}

void pg_prepare_shortcut(pg_shortcut *s) {
  if (s->close.singles)
    pg_copy_singles(&s->singles);
}
