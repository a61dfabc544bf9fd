// Read x; write how many Collatz steps take it to 1.
#include "c8opt.h"

int main(void) {
  int x = input(1, 400);
  int steps = 0;
  while (x != 1) {
    if (x % 2 == 0)
      x /= 2;
    else
      x = 3 * x + 1;
    steps++;
  }
  output(steps);
  return 0;
}
