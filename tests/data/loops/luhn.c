#include "c8opt.h"

// Write the Luhn sum of up to 16 digits.
int main(void) {
  int n = input(1, 16);
  int a[16];
  for (int i = 0; i < n; i++)
    a[i] = input(0, 9);
  int sum = 0;
  for (int i = n - 1, place = 0; i >= 0; i--, place++) {
    int digit = a[i];
    if (place % 2 == 1) {
      digit *= 2;
      if (digit > 9)
        digit -= 9;
    }
    sum += digit;
  }
  output(sum);
  return 0;
}
