#include "c8opt.h"

// Read pairs of a count and a value; write each value that often.
int main(void) {
  int n = input(1, 8);
  for (int i = 0; i < n; i++) {
    int count = input(1, 20), value = input(-999, 999);
    for (int k = 0; k < count; k++)
      output(value);
  }
  return 0;
}
