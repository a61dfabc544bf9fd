// Read x; write its decimal digits, the highest first.
#include "c8opt.h"

static void write_digits(int x) {
  if (x >= 10)
    write_digits(x / 10);
  output(x % 10);
}

int main(void) {
  write_digits(input(0, 999));
  return 0;
}
