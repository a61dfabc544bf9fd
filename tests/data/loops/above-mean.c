#include "c8opt.h"

// Write how many values are above the mean.
int main(void) {
  int n = input(1, 16);
  int a[16];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 100);
  int sum = 0, count = 0;
  for (int i = 0; i < n; i++)
    sum += a[i];
  for (int i = 0; i < n; i++)
    count += a[i] * n > sum;
  output(count);
  return 0;
}
