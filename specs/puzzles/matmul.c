// Read 2x2 matrices A then B, by rows; write their wrapped product by rows.
#include "c8opt.h"

int main(void) {
  long a[2][2], b[2][2];
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++)
      a[i][j] = input(-32768, 32767);
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++)
      b[i][j] = input(-32768, 32767);
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 2; j++)
      output(a[i][0] * b[0][j] + a[i][1] * b[1][j]);
  return 0;
}
