// Read n, then n values; write, last first, each that no later value exceeds.
#include "c8opt.h"

int main(void) {
  int n = input(1, 20);
  int a[20];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 1000);
  int greatest = 0;
  for (int i = n - 1; i >= 0; i--) {
    if (a[i] >= greatest) {
      greatest = a[i];
      output(greatest);
    }
  }
  return 0;
}
