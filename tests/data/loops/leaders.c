#include "c8opt.h"

// Write, last first, the values that no later one exceeds.
int main(void) {
  int n = input(1, 16);
  int a[16];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 999);
  for (int i = n - 1; i >= 0; i--) {
    bool leads = true;
    for (int j = i + 1; j < n; j++)
      if (a[j] > a[i])
        leads = false;
    if (leads)
      output(a[i]);
  }
  return 0;
}
