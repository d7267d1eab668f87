/* Start-up code for a Cortex-M4, with output through a debugger or an emulator (semihosting). */
#include "board.h"

#include <stdint.h>

enum { WRITE_STRING = 0x04, EXIT = 0x18, EXIT_NORMALLY = 0x20026, EXIT_IN_ERROR = 0x20023 };

#define UNTOUCHED 0xa5c3e197U
#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xe000ed88)

/* The system timer counts down through 24 bits, at the 25 MHz of QEMU's board. */
#define TIMER_CONTROL (*(volatile uint32_t *)0xe000e010)
#define TIMER_RELOAD (*(volatile uint32_t *)0xe000e014)
#define TIMER_VALUE (*(volatile uint32_t *)0xe000e018)
enum { TIMER_TOP = 0xffffff, TIMER_ON_CORE_CLOCK = 5, NANOSECONDS_A_TICK = 40 };

/* From board.ld. */
extern uint32_t data_image[], data_start[], data_end[], bss_end[], stack_top[];

int main(void);
void board_reset(void);

static void call_host(uint32_t operation, uintptr_t argument) {
  __asm__ volatile("mov r0, %0; mov r1, %1; bkpt 0xab" ::"r"(operation), "r"(argument)
                   : "r0", "r1", "memory");
}

void board_print(const char *string) {
  call_host(WRITE_STRING, (uintptr_t)string);
}

void board_print_integer(long value) {
  char digits[12] = {0}, *at = digits + sizeof digits - 1;
  unsigned long rest = value < 0 ? -(unsigned long)value : (unsigned long)value;
  do
    *--at = (char)('0' + rest % 10);
  while (rest /= 10);
  if (value < 0)
    *--at = '-';
  board_print(at);
}

size_t board_stack_used(void) {
  const uint32_t *word = bss_end;
  while (*word == UNTOUCHED)
    word++;
  return (size_t)(stack_top - word) * sizeof *word;
}

long board_lap(void) {
  static uint32_t last;
  uint32_t now = TIMER_VALUE, ticks = (last - now) & TIMER_TOP;
  last = now;
  return (long)ticks * NANOSECONDS_A_TICK;
}

static void prepare_memory(void) {
  uint32_t *stack;
  __asm__ volatile("mov %0, sp" : "=r"(stack));
  volatile uint32_t *word = data_start;
  for (const uint32_t *image = data_image; word < data_end;)
    *word++ = *image++;
  while (word < bss_end)
    *word++ = 0;
  while (word < stack)
    *word++ = UNTOUCHED;
}

void board_reset(void) {
  COPROCESSOR_ACCESS |= 0xfU << 20; /* turns the floating-point unit on */
  __asm__ volatile("dsb; isb");
  prepare_memory();
  TIMER_RELOAD = TIMER_TOP;
  TIMER_CONTROL = TIMER_ON_CORE_CLOCK;
  call_host(EXIT, main() == 0 ? EXIT_NORMALLY : EXIT_IN_ERROR);
}

static void fault(void) {
  board_print("fault\n");
  call_host(EXIT, EXIT_IN_ERROR);
}

/* Reset, the non-maskable interrupt, and the hard fault that every other fault becomes. */
static void (*const vectors[])(void)
    __attribute__((section(".vectors"), used)) = {board_reset, fault, fault};
