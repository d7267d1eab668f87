/* A sum over entries of a few pg_piece terms. Generated code supplies the kernels. */
#ifndef PG_PIECES_H
#define PG_PIECES_H

#include "polargen/convex/function.h"

/* piece(h, k) gives term k < count, from h->params. */
PG_API void pg_pieces(pg_function *h, size_t count,
                      pg_piece (*piece)(const pg_function *h, size_t k));

#endif
