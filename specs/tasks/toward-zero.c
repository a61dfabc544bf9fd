// Read x; write it and every number from there to 0.
#include "c8opt.h"

int main(void) {
  int x = input(-30, 30);
  output(x);
  while (x != 0) {
    x += x < 0 ? 1 : -1;
    output(x);
  }
  return 0;
}
