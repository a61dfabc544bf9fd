#include "c8opt.h"

// Write the second largest value, counting repeats.
int main(void) {
  int n = input(2, 20);
  int a[20];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 999);
  int first = 0, second = 0;
  for (int i = 0; i < n; i++) {
    if (a[i] > first) {
      second = first;
      first = a[i];
    } else if (a[i] > second) {
      second = a[i];
    }
  }
  output(second);
  return 0;
}
