// Read n; write the positive even squares below n.
#include "c8opt.h"

int main(void) {
  int n = input(1, 2000);
  for (int i = 2; i * i < n; i += 2)
    output(i * i);
  return 0;
}
