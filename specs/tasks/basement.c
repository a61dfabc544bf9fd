// Read n, then n values; write the first index at which their running sum is negative.
#include "c8opt.h"

int main(void) {
  int n = input(1, 20);
  int a[20];
  for (int i = 0; i < n; i++)
    a[i] = input(-100, 100);
  int sum = 0, found = -1;
  for (int i = 0; i < n && found < 0; i++) {
    sum += a[i];
    if (sum < 0)
      found = i;
  }
  assume(found >= 0);
  output(found);
  return 0;
}
