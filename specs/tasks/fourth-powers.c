// Read n, then n values; write the fourth power of each.
#include "c8opt.h"

static int power(int base, int exponent) {
  int result = 1;
  while (exponent-- > 0)
    result *= base;
  return result;
}

int main(void) {
  int n = input(1, 20);
  for (int i = 0; i < n; i++)
    output(power(input(-13, 13), 4));
  return 0;
}
