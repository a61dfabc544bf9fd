#include "c8opt.h"

// For each value write how many in a row, up to it, are no greater.
int main(void) {
  int n = input(1, 12);
  int a[12];
  for (int i = 0; i < n; i++)
    a[i] = input(1, 99);
  for (int i = 0; i < n; i++) {
    int j = i;
    while (j >= 0 && a[j] <= a[i])
      j--;
    output(i - j);
  }
  return 0;
}
