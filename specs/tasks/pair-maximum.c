// Read n, then n pairs; write the greater value of each.
#include "c8opt.h"

int main(void) {
  int n = input(1, 12);
  for (int i = 0; i < n; i++) {
    int a = input(-999, 999);
    int b = input(-999, 999);
    output(a > b ? a : b);
  }
  return 0;
}
