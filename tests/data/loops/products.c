#include "c8opt.h"

// Read pairs; write the sum of their products.
static int total(int n) {
  if (n == 0)
    return 0;
  int a = input(0, 30), b = input(1, 30);
  return a * b + total(n - 1);
}

int main(void) {
  output(total(input(1, 10)));
  return 0;
}
