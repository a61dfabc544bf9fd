#include "c8opt.h"

// Read zero-ended words; write each backward, with its zero.
int main(void) {
  for (int words = input(1, 4); words > 0; words--) {
    int letters[7], n = 0;
    for (int letter = input(0, 26); letter; letter = input(0, 26)) {
      assume(n < 7);
      letters[n++] = letter;
    }
    while (n)
      output(letters[--n]);
    output(0);
  }
  return 0;
}
