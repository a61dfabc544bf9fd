// Read n; write 1 + 4 + 9 + ... + n * n.
#include "c8opt.h"

int main(void) {
  int n = input(1, 45);
  int sum = 0;
  for (int i = 1; i <= n; i++)
    sum += i * i;
  output(sum);
  return 0;
}
