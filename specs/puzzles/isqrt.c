// Read x; write the floor of its square root.
#include "c8opt.h"

int main(void) {
  int x = input(0, 65535);
  int root = 0;
  while ((root + 1) * (root + 1) <= x)
    root++;
  output(root);
  return 0;
}
