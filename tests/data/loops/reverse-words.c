#include "c8opt.h"

// Read some zero-ended words; write each backward.
int main(void) {
  int words = input(1, 6);
  while (words--) {
    int word[10], length = 0, letter;
    while ((letter = input(0, 26)) != 0) {
      assume(length < 10);
      word[length++] = letter;
    }
    while (length > 0)
      output(word[--length]);
  }
  return 0;
}
