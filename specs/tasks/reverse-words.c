// Read n, then n words of letters 1 to 26 that each end with 0; write each backward.
#include "c8opt.h"

enum { MOST_LETTERS = 8 };

int main(void) {
  int words = input(1, 4);
  for (int w = 0; w < words; w++) {
    int stack[MOST_LETTERS], top = 0;
    for (int letter = input(1, 26); letter != 0; letter = input(0, 26)) {
      assume(top < MOST_LETTERS);
      stack[top++] = letter;
    }
    while (top > 0)
      output(stack[--top]);
  }
  return 0;
}
