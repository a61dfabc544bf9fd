// Read n, then n values; write them last first.
#include "c8opt.h"

int main(void) {
  int n = input(1, 32);
  int a[32];
  for (int i = 0; i < n; i++)
    a[i] = input(-32768, 32767);
  for (int i = n - 1; i >= 0; i--)
    output(a[i]);
  return 0;
}
