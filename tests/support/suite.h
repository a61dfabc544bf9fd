// Lets each test file register its own suite, so that there is no list to keep.
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>

void suite_register(const char *name, void (*add_tests)(TCase *tests));

// SUITE(formula) { tcase_add_test(tests, divides_toward_zero); }
#define SUITE(name)                                                                                \
  static void add_##name##_tests(TCase *tests);                                                    \
  __attribute__((constructor)) static void register_##name(void) {                                 \
    suite_register(#name, add_##name##_tests);                                                     \
  }                                                                                                \
  static void add_##name##_tests(TCase *tests)

#endif
