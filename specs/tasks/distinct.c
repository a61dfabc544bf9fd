// Read n, then n values; write each the first time that it occurs.
#include "c8opt.h"

static bool contains(const int values[], int count, int value) {
  for (int i = 0; i < count; i++)
    if (values[i] == value)
      return true;
  return false;
}

int main(void) {
  int n = input(1, 32);
  int a[32];
  for (int i = 0; i < n; i++)
    a[i] = input(-32768, 32767);
  for (int i = 0; i < n; i++)
    if (!contains(a, i, a[i]))
      output(a[i]);
  return 0;
}
