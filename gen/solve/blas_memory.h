/* OpenBLAS maps a large buffer for each thread when it first needs one. If the system refuses, as
 * under `ulimit -v`, it tries again for ever. So it must take them all before a solve, at a moment
 * when such a loop can be told from work. */
#ifndef GEN_SOLVE_BLAS_MEMORY_H
#define GEN_SOLVE_BLAS_MEMORY_H

#include <stddef.h>

/* How many of the threads surely have room, which may be none. */
size_t threads_with_room(size_t wanted);

/* Makes the calling thread and the library's own take their buffers now. */
void claim_blas_memory(size_t threads);

/* Between these two, if memory is short, a loop that does not end ends the program with a message.
 */
void start_guarding_blas_memory(void);
void stop_guarding_blas_memory(void);

#endif
