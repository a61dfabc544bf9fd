// Recursion: mutual, with arrays of its own, and with reads in it.
#include "c8opt.h"

bool is_odd(unsigned);
bool is_even(unsigned n) { return n == 0 || is_odd(n - 1); }
bool is_odd(unsigned n) { return n != 0 && is_even(n - 1); }

static int euclid(int a, int b) { return b ? euclid(b, a % b) : abs(a); }

static void merge_sort(int a[], int low, int high) {
  if (high - low < 2)
    return;
  int merged[high - low], middle = (low + high) >> 1;
  merge_sort(a, low, middle);
  merge_sort(a, middle, high);
  for (int i = low, j = middle, k = 0; k < high - low;)
    merged[k++] = j == high || (i < middle && a[i] <= a[j]) ? a[i++] : a[j++];
  for (int k = low; k < high; ++k)
    a[k] = merged[k - low];
}

static void echo_backward(int left) {
  int kept[2] = {input(-1, 500)};
  if (kept[0] < 0)
    return;
  assume(left);
  echo_backward(left - 1);
  output(kept[0] + kept[1]);
}

int main(void) {
  int n = input(2, 7), a[7];
  for (register int i = 0; i != n; i += 1)
    a[i] = input(-50, 50);
  merge_sort(a, 0, n);
  output(is_even(a[n - 1] - a[0]));
  output(euclid(a[0], a[n / 2]));
  if (a[0] == a[1])
    exit(0);
  echo_backward(5);
  unsigned word = input(0, 65535u);
  output(word ? __builtin_clz(word) * 32 + __builtin_ctz(word) : 0b101);
  return 0;
}
