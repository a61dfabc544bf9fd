// Read n, then n values; write the sum of their squares.
#include "c8opt.h"

int main(void) {
  int n = input(1, 20);
  int a[20];
  for (int i = 0; i < n; i++)
    a[i] = input(-40, 40);
  int sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[i] * a[i];
  output(sum);
  return 0;
}
