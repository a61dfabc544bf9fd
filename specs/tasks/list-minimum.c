// Read 1 to 20 values and then a 0; write the least of them.
#include "c8opt.h"

int main(void) {
  int least = input(-999, 999);
  assume(least != 0);
  for (int count = 1;; count++) {
    int value = input(-999, 999);
    if (value == 0)
      break;
    assume(count < 20);
    if (value < least)
      least = value;
  }
  output(least);
  return 0;
}
