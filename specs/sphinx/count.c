// Write 1, 2, and so on up to n.
#include "c8opt.h"

int main(void) {
  int n = input(1, 200);
  for (int i = 1; i <= n; i++)
    output(i);
  return 0;
}
