// Read n; write the primes up to n.
#include "c8opt.h"

static bool is_prime(int x) {
  for (int d = 2; d < x; d++)
    if (x % d == 0)
      return false;
  return true;
}

int main(void) {
  int n = input(2, 255);
  for (int x = 2; x <= n; x++)
    if (is_prime(x))
      output(x);
  return 0;
}
