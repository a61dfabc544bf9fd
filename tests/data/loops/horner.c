#include "c8opt.h"

// Read x and the coefficients, highest first; write the polynomial's value, wrapped.
int main(void) {
  int x = input(-9, 9);
  int n = input(1, 12);
  int a[12];
  for (int i = 0; i < n; i++)
    a[i] = input(-99, 99);
  unsigned value = 0;
  for (int i = 0; i < n; i++)
    value = value * x + a[i];
  output(value);
  return 0;
}
