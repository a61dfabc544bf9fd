#include "c8opt.h"

// Write how many pairs are out of order.
int main(void) {
  int n = input(1, 12);
  int a[12];
  for (int i = 0; i < n; i++)
    a[i] = input(-99, 99);
  int count = 0;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < i; j++)
      if (a[j] > a[i])
        count++;
  output(count);
  return 0;
}
