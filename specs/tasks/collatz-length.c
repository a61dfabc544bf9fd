// Read x; write how many terms its Collatz sequence has, x and the final 1 included.
#include "c8opt.h"

static int next(int x) {
  return x % 2 == 0 ? x / 2 : 3 * x + 1;
}

int main(void) {
  int terms = 1;
  for (int x = input(1, 200); x != 1; x = next(x))
    terms++;
  output(terms);
  return 0;
}
