// Read n, then n digits; write the sum of those that equal the next one.
#include "c8opt.h"

int main(void) {
  int n = input(2, 20);
  int a[20];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 9);
  int sum = 0;
  for (int i = 0; i + 1 < n; i++)
    if (a[i] == a[i + 1])
      sum += a[i];
  output(sum);
  return 0;
}
