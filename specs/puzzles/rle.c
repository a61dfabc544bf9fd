// Read n, then n values; write the value and the count of each run.
#include "c8opt.h"

int main(void) {
  int n = input(1, 32);
  int current = input(-32768, 32767);
  int count = 1;
  for (int i = 1; i < n; i++) {
    int value = input(-32768, 32767);
    if (value == current) {
      count++;
    } else {
      output(current);
      output(count);
      current = value;
      count = 1;
    }
  }
  output(current);
  output(count);
  return 0;
}
