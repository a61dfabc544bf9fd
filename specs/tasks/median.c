// Read three values; write the middle one.
#include "c8opt.h"

int main(void) {
  int a = input(-100, 100);
  int b = input(-100, 100);
  int c = input(-100, 100);
  output(max(min(a, b), min(max(a, b), c)));
  return 0;
}
