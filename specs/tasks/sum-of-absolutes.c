// Read n, then n values; write the sum of their absolute values.
#include "c8opt.h"

int main(void) {
  int n = input(1, 20);
  int sum = 0;
  for (int i = 0; i < n; i++)
    sum += abs(input(-1000, 1000));
  output(sum);
  return 0;
}
