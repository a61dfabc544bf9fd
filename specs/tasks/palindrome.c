// Read n, then n values; write 1 if they read the same backward, else 0.
#include "c8opt.h"

int main(void) {
  int n = input(1, 32);
  int a[32];
  for (int i = 0; i < n; i++)
    a[i] = input(-32768, 32767);
  for (int i = 0, j = n - 1; i < j; i++, j--) {
    if (a[i] != a[j]) {
      output(0);
      return 0;
    }
  }
  output(1);
  return 0;
}
