// Read n, n ascending values and a target; write 1 if it is among them, else 0.
#include "c8opt.h"

int main(void) {
  int n = input(1, 32);
  int a[32];
  for (int i = 0; i < n; i++)
    a[i] = input(i == 0 ? -32768 : a[i - 1], 32767);
  int target = input(-32768, 32767);
  bool found = false;
  for (int i = 0; i < n; i++)
    if (a[i] == target)
      found = true;
  output(found);
  return 0;
}
