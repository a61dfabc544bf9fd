// Read n, then n lists that each end with 0; write the sum of each.
#include "c8opt.h"

#define MOST_VALUES 6

int main(void) {
  int lists = input(1, 5);
  while (lists--) {
    int sum = 0, count = 0, value;
    while ((value = input(-99, 99)) != 0) {
      count++;
      assume(count <= MOST_VALUES);
      sum += value;
    }
    output(sum);
  }
  return 0;
}
