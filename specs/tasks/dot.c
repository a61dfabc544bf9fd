// Read n, then two lists of n values; write their wrapped dot product.
#include "c8opt.h"

int main(void) {
  int n = input(1, 32);
  int a[32], b[32];
  for (int i = 0; i < n; i++)
    a[i] = input(-32768, 32767);
  for (int i = 0; i < n; i++)
    b[i] = input(-32768, 32767);
  long sum = 0;
  for (int i = 0; i < n; i++)
    sum += a[i] * b[i];
  output(sum);
  return 0;
}
