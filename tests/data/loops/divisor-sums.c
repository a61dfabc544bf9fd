#include "c8opt.h"

// Write the sum of each value's divisors.
int main(void) {
  int n = input(1, 10);
  int a[10];
  for (int i = 0; i < n; i++)
    a[i] = input(1, 60);
  for (int i = 0; i < n; i++) {
    int sum = 0;
    for (int d = 1; d <= a[i]; d++)
      if (a[i] % d == 0)
        sum += d;
    output(sum);
  }
  return 0;
}
