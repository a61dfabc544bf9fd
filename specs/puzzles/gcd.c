// Read n, then n values; write their greatest common divisor.
#include "c8opt.h"

static int gcd(int a, int b) {
  while (b != 0) {
    int rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

int main(void) {
  int n = input(1, 16);
  int divisor = 0;
  for (int i = 0; i < n; i++)
    divisor = gcd(divisor, input(1, 32767));
  output(divisor);
  return 0;
}
