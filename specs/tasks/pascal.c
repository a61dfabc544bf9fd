// Read n; write row n of Pascal's triangle.
#include "c8opt.h"

int main(void) {
  int n = input(0, 16);
  int row[17] = {1};
  for (int i = 1; i <= n; i++)
    for (int j = i; j > 0; j--)
      row[j] += row[j - 1];
  for (int j = 0; j <= n; j++)
    output(row[j]);
  return 0;
}
