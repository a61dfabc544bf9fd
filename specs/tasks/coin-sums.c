// Read an amount; write how many coins of 25, 10, 5 and 1 pay it with the fewest.
#include "c8opt.h"

static const int coins[] = {25, 10, 5, 1};

int main(void) {
  int cents = input(1, 1000);
  for (int i = 0; i < 4; i++) {
    output(cents / coins[i]);
    cents %= coins[i];
  }
  return 0;
}
