/* What the example needs of a board. Returning from main ends the program with that status. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>

void board_print(const char *string);
void board_print_integer(long value);

/* The most bytes of stack that have been in use since the reset. */
size_t board_stack_used(void);

/* Nanoseconds since the last call. Under QEMU with -icount 0, each instruction takes one. */
long board_lap(void);

#endif
