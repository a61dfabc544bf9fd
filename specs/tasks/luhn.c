// Read 16 digits; double every other one from the first, less 9 if above 9; write the sum.
#include "c8opt.h"

int main(void) {
  int sum = 0;
  for (int i = 0; i < 16; i++) {
    int digit = input(0, 9);
    if (i % 2 == 0) {
      digit *= 2;
      if (digit > 9)
        digit -= 9;
    }
    sum += digit;
  }
  output(sum);
  return 0;
}
