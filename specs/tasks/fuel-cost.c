// Read n, then n masses; write the sum of mass / 3 - 2 over them.
#include "c8opt.h"

int main(void) {
  int n = input(1, 20);
  int fuel = 0;
  while (n-- > 0)
    fuel += input(6, 1000) / 3 - 2;
  output(fuel);
  return 0;
}
