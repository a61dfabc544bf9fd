// Read two ascending lists, each after its length; write them merged.
#include "c8opt.h"

static int read_list(int list[]) {
  int count = input(1, 16);
  for (int i = 0; i < count; i++) {
    list[i] = input(-16384, 16383);
    assume(i == 0 || list[i - 1] <= list[i]);
  }
  return count;
}

int main(void) {
  int a[16], b[16];
  int n = read_list(a);
  int m = read_list(b);
  int i = 0, j = 0;
  while (i < n || j < m) {
    if (j == m || (i < n && a[i] <= b[j]))
      output(a[i++]);
    else
      output(b[j++]);
  }
  return 0;
}
