#include "c8opt.h"

// Write 1 if no value is below the one before.
static bool is_ascending(const int a[], int n) {
  for (int i = 1; i < n; i++)
    if (a[i] < a[i - 1])
      return false;
  return true;
}

int main(void) {
  int n = input(1, 24);
  int a[24];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 9999);
  output(is_ascending(a, n));
  return 0;
}
