// Read n, then n values with a zero among them; write the index of the last zero.
#include "c8opt.h"

int main(void) {
  int n = input(1, 20);
  int a[20];
  for (int i = 0; i < n; i++)
    a[i] = input(-50, 50);
  int last = -1;
  for (int i = 0; i < n; i++)
    if (a[i] == 0)
      last = i;
  assume(last >= 0);
  output(last);
  return 0;
}
