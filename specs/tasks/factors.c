// Read x; write its prime factors, least first, with repeats.
#include "c8opt.h"

int main(void) {
  int x = input(2, 2000);
  for (int d = 2; x > 1; d++) {
    while (x % d == 0) {
      output(d);
      x /= d;
    }
  }
  return 0;
}
