// Read up to 20 values and then a 0; write how many are above the one before.
#include "c8opt.h"

int main(void) {
  int before = 0, rises = 0;
  for (int count = 0;; count++) {
    int value = input(-100, 100);
    if (value == 0)
      break;
    assume(count < 20);
    rises += value > before;
    before = value;
  }
  output(rises);
}
