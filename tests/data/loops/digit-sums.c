#include "c8opt.h"

// Write the sum of the digits of each value.
static int digit_sum(int x) {
  int sum = 0;
  for (; x > 0; x /= 10)
    sum += x % 10;
  return sum;
}

int main(void) {
  int n = input(1, 10);
  int a[10];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 999);
  for (int i = 0; i < n; i++)
    output(digit_sum(a[i]));
  return 0;
}
