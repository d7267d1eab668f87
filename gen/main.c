/* The polargen program. docs/command-line.md is its manual. */
#include "cli/command.h"

int main(int argc, char **argv) {
  return run_command_line(argc - 1, argv + 1);
}
