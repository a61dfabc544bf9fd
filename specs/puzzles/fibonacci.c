// Read n; write the first n of 1, 1, 2, 3, 5, ...
#include "c8opt.h"

int main(void) {
  int n = input(1, 23);
  int a = 1, b = 1;
  for (int i = 0; i < n; i++) {
    output(a);
    int next = a + b;
    a = b;
    b = next;
  }
  return 0;
}
