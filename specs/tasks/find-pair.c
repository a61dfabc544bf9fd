// Read n, n values and a target that exactly one pair adds up to; write that pair.
#include "c8opt.h"

int main(void) {
  int n = input(2, 8);
  int a[8];
  for (int i = 0; i < n; i++)
    a[i] = input(-100, 100);
  int target = input(-200, 200);
  int pairs = 0;
  for (int i = 0; i < n; i++) {
    for (int j = i + 1; j < n; j++) {
      if (a[i] + a[j] == target) {
        pairs++;
        output(a[i]);
        output(a[j]);
      }
    }
  }
  assume(pairs == 1);
  return 0;
}
