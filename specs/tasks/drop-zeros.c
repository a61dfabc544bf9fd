// Read n, then n values; write those that are not 0.
#include "c8opt.h"

int main(void) {
  int n = input(1, 20);
  for (int i = 0; i < n; i++) {
    int value = input(-9, 9);
    if (value != 0)
      output(value);
  }
  return 0;
}
