// Read n, then n values; write the wrapped product of their squares.
#include "c8opt.h"

int main(void) {
  int n = input(1, 8);
  unsigned product = 1;
  for (int i = 0; i < n; i++) {
    int x = input(-9, 9);
    product *= x * x;
  }
  output(product);
  return 0;
}
