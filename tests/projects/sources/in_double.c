#include "solve_double.h"

int main(void) {
  return !solves_in_double(1);
}
