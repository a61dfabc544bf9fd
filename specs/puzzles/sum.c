// Read n, then n values; write their wrapped sum.
#include "c8opt.h"

int main(void) {
  int n = input(0, 32);
  int sum = 0;
  for (int i = 0; i < n; i++)
    sum += input(-32768, 32767);
  output(sum);
  return 0;
}
