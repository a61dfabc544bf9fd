// Runs every registered suite.
#include "tests/support/suite.h"

#include <stdbool.h>
#include <stdlib.h>

// Only a guard against hangs: no test measures speed.
enum { TIMEOUT_SECONDS = 600 };

static SRunner *runner;

void suite_register(const char *name, void (*add_tests)(TCase *tests)) {
  Suite *suite = suite_create(name);
  TCase *tests = tcase_create(name);
  tcase_set_timeout(tests, TIMEOUT_SECONDS);
  add_tests(tests);
  suite_add_tcase(suite, tests);
  if (runner)
    srunner_add_suite(runner, suite);
  else
    runner = srunner_create(suite);
}

int main(void) {
  srunner_run_all(runner, CK_ENV);
  const bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
  srunner_free(runner);
  return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
