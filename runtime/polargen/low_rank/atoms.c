#include "polargen/low_rank/atoms.h"

#include "polargen/base/vector.h"

/* A search builds at most this many spaces for each that it must. */
enum { MOST_SPACES = 3 };

/* Noise of this relative length, in the vectors of the last search, lets new ones be found. */
#define NOISE_IN_START PG_REAL(0.1)

void pg_take_atoms(pg_atoms *a, const pg_lifting *l, size_t rank, pg_arena *arena) {
  a->vectors = pg_take_factor(l, PG_WIDE_PRODUCT, arena);
  a->values = pg_take(arena, PG_WIDE_PRODUCT);
  a->basis = pg_take_factor(l, rank + PG_KRYLOV_COLUMNS, arena);
  a->image = pg_take_factor(l, PG_KRYLOV_COLUMNS, arena);
  a->small = pg_take_tile(arena, l->parts, rank + PG_KRYLOV_COLUMNS, PG_KRYLOV_COLUMNS).at;
  a->work = pg_take(arena, pg_tile_work(rank + PG_KRYLOV_COLUMNS));
}

void pg_forget_atoms(pg_atoms *a) {
  a->vectors.cols = 0;
  a->seed = PG_FIRST_SEED;
}

/* Makes these columns of the basis orthonormal, and orthogonal to those before. The second pass
 * takes out what cancellation in the first has let in. */
static pg_tile extend_krylov_basis(pg_atoms *a, size_t first, size_t count) {
  pg_tile block = pg_tile_columns(a->basis, first, count);
  for (int pass = 0; pass < 2; pass++) {
    pg_project_out(pg_tile_columns(a->basis, 0, first), block, a->small);
    pg_orthonormalize(block, &a->seed, a->work);
  }
  return block;
}

static void start_krylov_space(pg_atoms *a, pg_tile block, pg_real noise) {
  size_t height = pg_tile_height(block);
  pg_fill_random(pg_tile_size(block), &a->seed, block.at);
  for (size_t k = 0; k < pg_fewer(block.cols, a->vectors.cols); k++) {
    pg_real *column = pg_tile_column(block, k);
    pg_add(height, pg_tile_column(a->vectors, k), noise / pg_norm(height, column), column, column);
  }
}

/* Fills `width` columns of the basis after the first `rank`, and their image. */
static void build_krylov_space(pg_atoms *a, const pg_lifting *l, const pg_real *y, size_t rank,
                               size_t width) {
  for (size_t done = 0; done < width; done += PG_KRYLOV_BLOCK) {
    size_t count = pg_fewer(PG_KRYLOV_BLOCK, width - done);
    if (done > 0)
      pg_copy_tile(pg_tile_columns(a->image, done - PG_KRYLOV_BLOCK, count),
                   pg_tile_columns(a->basis, rank + done, count));
    pg_dual_times(l, y, extend_krylov_basis(a, rank + done, count), false,
                  pg_tile_column(a->image, done));
  }
}

/* The Rayleigh-Ritz step, on -S so that the largest come first. */
static void choose_ritz_vectors(pg_atoms *a, size_t rank, size_t width) {
  pg_tile space = pg_tile_columns(a->basis, rank, width),
          image = pg_tile_columns(a->image, 0, width);
  pg_tile small = pg_tile_at(space.parts, width, width, a->small);
  pg_real values[PG_KRYLOV_COLUMNS];
  pg_tile_product(-1, space, PG_ADJOINT, image, PG_AS_IS, 0, small);
  pg_tile_eigen(small, true, values, a->work);
  a->vectors.cols = pg_fewer(PG_WIDE_PRODUCT, width);
  pg_scale(a->vectors.cols, -1, values, a->values);
  pg_tile_product(1, space, PG_AS_IS, pg_tile_columns(small, 0, a->vectors.cols), PG_AS_IS, 0,
                  a->vectors);
  pg_tile rest = pg_tile_columns(space, 0, 1);
  pg_copy_tile(pg_tile_columns(a->vectors, 0, 1), rest);
  pg_tile_product(1, image, PG_AS_IS, pg_tile_columns(small, 0, 1), PG_AS_IS, -a->values[0], rest);
  pg_project_out(pg_tile_columns(a->basis, 0, rank), rest, a->small);
  a->residual = pg_norm(pg_tile_height(rest), rest.at);
}

pg_real pg_seek_atoms(pg_atoms *a, const pg_lifting *l, const pg_real *y, pg_tile w,
                      pg_real threshold, int effort) {
  size_t rank = w.cols, width = pg_fewer(PG_KRYLOV_COLUMNS, w.rows - rank);
  if (width == 0) {
    a->vectors.cols = 0;
    return 0;
  }
  pg_copy_tile(w, a->basis);
  pg_orthonormalize(pg_tile_columns(a->basis, 0, rank), &a->seed, a->work);
  for (int space = 1;; space++) {
    start_krylov_space(a, pg_tile_columns(a->basis, rank, pg_fewer(PG_KRYLOV_BLOCK, width)),
                       space == 1 ? NOISE_IN_START : 0);
    build_krylov_space(a, l, y, rank, width);
    choose_ritz_vectors(a, rank, width);
    pg_real top = a->values[0];
    bool is_clear = top > threshold || top + a->residual < threshold;
    if ((is_clear && space >= effort) || space >= MOST_SPACES * effort || rank + width == w.rows ||
        pg_must_stop(l->watch))
      return top;
  }
}
