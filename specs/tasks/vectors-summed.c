// Read n, then two lists of n values; write their sums, place by place.
#include "c8opt.h"

int main(void) {
  int n = input(1, 16);
  int a[16];
  for (int i = 0; i < n; i++)
    a[i] = input(-1000, 1000);
  for (int i = 0; i < n; i++)
    output(a[i] + input(-1000, 1000));
  return 0;
}
