// Read x; write the sum of its decimal digits.
#include "c8opt.h"

int main(void) {
  int sum = 0;
  for (int x = input(0, 9999); x > 0; x /= 10)
    sum += x % 10;
  output(sum);
  return 0;
}
