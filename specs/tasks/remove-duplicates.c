// Read letters 1 to 26, at most 16, and then a 0; write each the first time it occurs.
#include "c8opt.h"

static bool seen[27];

int main(void) {
  int count = 0;
  for (int letter = input(0, 26); letter != 0; letter = input(0, 26)) {
    assume(++count <= 16);
    if (!seen[letter])
      output(letter);
    seen[letter] = true;
  }
  return 0;
}
