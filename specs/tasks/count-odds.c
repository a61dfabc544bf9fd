// Read n, then n values; write how many are odd.
#include "c8opt.h"

int main(void) {
  int n = input(0, 20);
  int a[20];
  for (int i = 0; i < n; i++)
    a[i] = input(-1000, 1000);
  int odds = 0;
  for (int i = 0; i < n; i++)
    if (a[i] % 2 != 0)
      odds++;
  output(odds);
  return 0;
}
