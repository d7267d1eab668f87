#include "solve_float.h"

int main(void) {
  for (uint64_t seed = 0; seed < 8; seed++)
    if (!solves_in_float(seed))
      return 1;
  return 0;
}
