// Read n, then n values; write them in ascending order.
#include "c8opt.h"

int main(void) {
  int n = input(1, 32);
  int a[32];
  for (int i = 0; i < n; i++)
    a[i] = input(-16384, 16383);
  for (int i = 1; i < n; i++) {
    int value = a[i];
    int j = i;
    while (j > 0 && a[j - 1] > value) {
      a[j] = a[j - 1];
      j--;
    }
    a[j] = value;
  }
  for (int i = 0; i < n; i++)
    output(a[i]);
  return 0;
}
