#include "c8opt.h"

// Write the greatest value less the least.
int main(void) {
  int n = input(1, 24);
  int a[24];
  for (int i = 0; i < n; i++)
    a[i] = input(-999, 999);
  int least = a[0], most = a[0];
  for (int i = 1; i < n; i++)
    least = min(least, a[i]);
  for (int i = 1; i < n; i++)
    most = max(most, a[i]);
  output(most - least);
  return 0;
}
