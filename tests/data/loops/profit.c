#include "c8opt.h"

// Write the most that buying once and selling later can gain.
int main(void) {
  int n = input(1, 16);
  int a[16];
  for (int i = 0; i < n; i++)
    a[i] = input(1, 500);
  int best = 0;
  for (int i = 0; i < n; i++)
    for (int j = i + 1; j < n; j++)
      best = max(best, a[j] - a[i]);
  output(best);
  return 0;
}
