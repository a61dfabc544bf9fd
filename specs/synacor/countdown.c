// Write n, n - 1, and so on down to 1.
#include "c8opt.h"

int main(void) {
  int n = input(1, 200);
  for (int i = n; i >= 1; i--)
    output(i);
  return 0;
}
