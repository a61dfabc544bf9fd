#include "c8opt.h"

// Write how many bits are set in all of the values.
int main(void) {
  int n = input(1, 16);
  int a[16];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 255);
  int count = 0;
  for (int i = 0; i < n; i++)
    for (int x = a[i]; x; x >>= 1)
      count += x & 1;
  output(count);
  return 0;
}
