#include "c8opt.h"

// Write how often the greatest value occurs.
int main(void) {
  int n = input(1, 20);
  int a[20];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 99);
  int most = 0, count = 0;
  for (int i = 0; i < n; i++)
    most = max(most, a[i]);
  for (int i = 0; i < n; i++)
    count += a[i] == most;
  output(count);
  return 0;
}
