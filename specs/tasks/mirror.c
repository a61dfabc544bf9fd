// Read n, then two lists of n values; write 1 if one is the other reversed, else 0.
#include "c8opt.h"

int main(void) {
  int n = input(1, 12);
  int a[12], b[12];
  for (int i = 0; i < n; i++)
    a[i] = input(-100, 100);
  for (int i = 0; i < n; i++)
    b[i] = input(-100, 100);
  bool mirrored = true;
  for (int i = 0; i < n; i++)
    if (a[i] != b[n - 1 - i])
      mirrored = false;
  output(mirrored);
  return 0;
}
