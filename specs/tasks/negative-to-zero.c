// Read n, then n values; write them with each negative one replaced by 0.
#include "c8opt.h"

int main(void) {
  int n = input(1, 20);
  int a[20];
  for (int i = 0; i < n; i++)
    a[i] = input(-1000, 1000);
  for (int i = 0; i < n; i++)
    output(a[i] < 0 ? 0 : a[i]);
  return 0;
}
