#include "c8opt.h"

// Read up to 20 values ended by 0; write how many are above the one before.
int main(void) {
  int a[20], n = 0, value;
  while ((value = input(-100, 100)) != 0) {
    assume(n < 20);
    a[n++] = value;
  }
  int rises = 0;
  for (int i = 1; i < n; i++)
    rises += a[i] > a[i - 1];
  output(rises);
  return 0;
}
