#include "c8opt.h"

// Write the mean, rounded down.
int main(void) {
  int n = input(1, 16);
  int a[16];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 100);
  int sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[i];
  output(sum / n);
  return 0;
}
