/* For each family: `print_X` writes its kernels, and `construct_X` the statements that install
 * them in a pg_function `h`. */
#ifndef GEN_EMIT_KERNELS_FAMILIES_H
#define GEN_EMIT_KERNELS_FAMILIES_H

#include "dual/model.h"
#include "emit/kernels/code.h"

/* The prefix of an atom's kernels: "objective", or "objective_huber" for one of several. */
const char *name_of_kernels(const part *t);

void print_gauge(code *c, const gauge *g);
void construct_gauge(code *c, const gauge *g);

/* The pg_shape of a matrix of `size` entries whose sides are params. */
const char *shape_in_c(code *c, const gauge *g, const char *size);

/* Whether the weights hold params, so that they are computed in the scratch space. */
bool computes_weights(const gauge *g);

/* A PLQ function that the runtime knows by its pieces. */
bool is_in_pieces(const plq *h);

void print_plq(code *c, const plq *h);
void construct_plq(code *c, const plq *h);

/* The kernels of a PLQ function that has closed forms, for the two above. */
void print_closed_forms(code *c, const plq *h);
void install_closed_forms(code *c, const plq *h);

void print_smooth(code *c, const smooth *h);
void construct_smooth(code *c);

/* The corner that goes with a smooth part, as a piece. */
void print_corner(code *c, const corner *h);

void print_loss(code *c, const loss *l);
void construct_loss(code *c, const loss *l);

/* Whether the loss is finite at an end of its domain, in any of its cases. */
bool has_closed_end(const loss *l);

/* Whether the runtime builds the function from that of one entry. */
bool is_entrywise(const function *h);

void print_data_check(code *c);

/* ---- tables.c ---- */

bool any_has_param(const expr *entries, size_t count);

/* A static array of the entries, with 0 for each that holds a param. */
void print_table(code *c, const char *type, const char *name, const expr *entries, size_t count);

/* Assignments to `array` of the entries that hold params, or of all that are not zero. */
void print_assignments(code *c, const char *array, const expr *entries, size_t count, bool all);

#endif
