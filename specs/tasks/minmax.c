// Read n, then n values; write the least and the greatest.
#include "c8opt.h"

int main(void) {
  int n = input(1, 32);
  int a[32];
  for (int i = 0; i < n; i++)
    a[i] = input(-16384, 16383);
  int least = a[0], greatest = a[0];
  for (int i = 1; i < n; i++) {
    least = min(least, a[i]);
    greatest = max(greatest, a[i]);
  }
  output(least);
  output(greatest);
  return 0;
}
