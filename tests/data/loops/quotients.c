#include "c8opt.h"

// Read pairs; write each quotient.
int main(void) {
  int n = input(1, 8);
  for (int i = 0; i < n; i++) {
    int a = input(0, 200), b = input(1, 50);
    output(a / b);
  }
  return 0;
}
