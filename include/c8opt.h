/* Makes a c8opt model an ordinary program: `cc task.c` then gives one that reads numbers from
 * standard input and prints the model's answers, one on each line. It ends with status 2 on an
 * input outside the model's domain. c8opt itself does not read this file.
 *
 * Answers are cut to a signed word of 16 bits. For Nebula add -DC8OPT_BITS=32, and for Synacor
 * -DC8OPT_BITS=15, whose words are unsigned. This needs gcc or clang. */
#ifndef C8OPT_H
#define C8OPT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#ifndef C8OPT_BITS
#define C8OPT_BITS 16
#endif

/* <stdio.h> is left out, since it would take names such as `remove` from the model. */
extern int dprintf(int, const char *, ...);

static inline void c8opt_refuse(int line, const char *why) {
  dprintf(2, "outside the domain: %s on line %d\n", why, line);
  exit(2);
}

/* A word may be given signed or unsigned: with 16 bits, 65535 is -1. */
static inline long long c8opt_input(long long low, long long high, int line) {
  const long long words = 1LL << C8OPT_BITS;
  long long value = 0;
  (void)!__builtin_scanf("%*[], \t\r\n[]");
  if (__builtin_scanf("%lld", &value) != 1)
    c8opt_refuse(line, "there is no number for the input");
  if (low < 0 && value >= words / 2 && value < words)
    value -= words;
  else if (low >= 0 && value < 0 && value >= -words / 2)
    value += words;
  if (value < low || value > high)
    c8opt_refuse(line, "a value is outside the range of the input");
  return value;
}

static inline void c8opt_output(unsigned long long value) {
  const long long words = 1LL << C8OPT_BITS;
  const long long word = (long long)(value % (unsigned long long)words);
  __builtin_printf("%lld\n", C8OPT_BITS != 15 && word >= words / 2 ? word - words : word);
}

/* An int, unless `high` has a type that can hold more. */
#define input(low, high)                                                                           \
  ((__typeof__(_Generic((high) + 0, int : 0, default : 0LL)))c8opt_input(                          \
      (long long)(low), (long long)(high), __LINE__))
#define output(value) c8opt_output((unsigned long long)(value))
#define assume(condition) ((condition) ? (void)0 : c8opt_refuse(__LINE__, "it fails the assume"))

/* Each argument is evaluated once. A model that defines a function of either name says
 * `#undef min` or `#undef max` first. */
#define C8OPT_PICK(a, order, b, x, y)                                                              \
  __extension__({                                                                                  \
    const __auto_type x = (a);                                                                     \
    const __auto_type y = (b);                                                                     \
    x order y ? x : y;                                                                             \
  })
#define C8OPT_NAMED(a, order, b, number) C8OPT_PICK(a, order, b, c8opt_a##number, c8opt_b##number)
#define C8OPT_NUMBERED(a, order, b, number) C8OPT_NAMED(a, order, b, number)
#define min(a, b) C8OPT_NUMBERED(a, <, b, __COUNTER__)
#define max(a, b) C8OPT_NUMBERED(a, >, b, __COUNTER__)

#endif
