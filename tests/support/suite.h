// Lets each test file register its own suite, so that there is no list to keep.
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>

void suite_register(const char *name, void (*add_tests)(TCase *tests));

// Says that the running test cannot be made here, so that it counts as skipped and not as passed.
// The test must then return.
void test_skip(const char *reason);

// SUITE(formula) { tcase_add_test(tests, divides_toward_zero); }
#define SUITE(name)                                                                                \
  static void add_##name##_tests(TCase *tests);                                                    \
  __attribute__((constructor)) static void register_##name(void) {                                 \
    suite_register(#name, add_##name##_tests);                                                     \
  }                                                                                                \
  static void add_##name##_tests(TCase *tests)

#endif
