#include "c8opt.h"

// Write the greatest sum of neighbouring values; an empty stretch counts.
int main(void) {
  int n = input(1, 24);
  int a[24];
  for (int i = 0; i < n; i++)
    a[i] = input(-100, 100);
  int best = 0, sum = 0;
  for (int i = 0; i < n; i++) {
    sum = max(0, sum + a[i]);
    best = max(best, sum);
  }
  output(best);
  return 0;
}
