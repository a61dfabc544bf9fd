// Read n, then n values; write the cube of each.
#include "c8opt.h"

int main(void) {
  int n = input(1, 20);
  for (int i = 0; i < n; i++) {
    int x = input(-31, 31);
    output(x * x * x);
  }
  return 0;
}
