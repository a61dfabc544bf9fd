// Read start, end and step; write start, start + step, ... while below end.
#include "c8opt.h"

int main(void) {
  int start = input(-100, 100);
  int end = input(start + 1, start + 40);
  int step = input(1, 10);
  for (int i = start; i < end; i += step)
    output(i);
  return 0;
}
