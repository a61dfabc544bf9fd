// Arrays of several ranks, of variable length, as parameters and with initialisers.
#include "c8opt.h"
#include <limits.h>
#include <string.h>

static const int weights[][2][2] = {{{1, 2}, {3}}, 5, 6, 7, 8, [3][1] = {-1, -2}};
static const char greeting[] = "Hi" "\x21\n\101\'", words[2][4] = {"ab", {'c', '\0', '\377'}};

static long row_total(int count, const int row[static 1]) {
  long total = 0;
  while (count-- > 0)
    total += row[count];
  return total;
}

static void transpose(int rows, int columns, int from[rows][columns], int to[][rows]) {
  for (int r = 0; r < rows; r++)
    for (int c = 0; c < columns; c++)
      to[c][r] = from[r][c];
}

int main(void) {
  const int rows = input(1, 3);
  const int columns = input(1, 4);
  int matrix[rows][columns], turned[columns][rows], least = INT_MAX;
  for (int i = 0; i < rows * columns; i++)
    least = min(least, matrix[i / columns][i % columns] = input(-1000, 1000));
  transpose(rows, columns, matrix, turned);
  for (size_t c = 0; c < sizeof turned / sizeof turned[0]; c++)
    output(row_total(rows, turned[c]) * weights[c][rows & 1][columns & 1]);
  int copy[4], marks[3];
  memset(marks, -1, sizeof marks);
  memcpy(copy, matrix[rows - 1], columns * sizeof(int));
  output(copy[columns - 1] + marks[2] + least);
  output(greeting[columns] + words[1][rows] + sizeof greeting + sizeof weights + sizeof 'a');
  output(-1 < sizeof(char));
}
