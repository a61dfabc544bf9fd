#include "c8opt.h"

// 1 to 3 open a bracket, their negatives close one, and 0 ends. Write each closed bracket's
// partner.
int main(void) {
  int stack[16], depth = 0, count = 0;
  for (int x; (x = input(-3, 3)) != 0;) {
    assume(++count <= 24);
    if (x > 0) {
      assume(depth < 16);
      stack[depth++] = x;
    } else {
      assume(depth > 0);
      output(stack[--depth]);
    }
  }
  return 0;
}
