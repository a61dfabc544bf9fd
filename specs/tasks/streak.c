// Read n, then n values; write the length of the longest strictly rising stretch.
#include "c8opt.h"

int main(void) {
  int n = input(1, 32);
  int a[32];
  for (int i = 0; i < n; i++)
    a[i] = input(-16384, 16383);
  int longest = 1, length = 1;
  for (int i = 1; i < n; i++) {
    length = a[i] > a[i - 1] ? length + 1 : 1;
    if (length > longest)
      longest = length;
  }
  output(longest);
  return 0;
}
