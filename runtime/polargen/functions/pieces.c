#include "polargen/functions/pieces.h"

#include "polargen/cones/box_cone.h"

void pg_pieces(pg_function *h, size_t count, pg_piece (*piece)(const pg_function *h, size_t k)) {
  h->piece_count = count;
  h->piece = piece;
  if (PG_HAS_INTERIOR)
    h->cone = pg_box_cone;
}
