// Runs every registered suite.
#include "tests/support/suite.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

// Only a guard against hangs: no test measures speed.
enum { TIMEOUT_SECONDS = 600 };

static SRunner *runner;
// Check runs each test in a child process, so the count lies in shared memory.
static int32_t *skipped;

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

void test_skip(const char *reason) {
  printf("skipped: %s: %s\n", tcase_name(), reason);
  (void)fflush(stdout);
  ++*skipped;
}

int main(void) {
  skipped = mmap(NULL, sizeof *skipped, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (skipped == MAP_FAILED)
    return EXIT_FAILURE;
  srunner_run_all(runner, CK_ENV);
  const int32_t run = srunner_ntests_run(runner);
  const int32_t failed = srunner_ntests_failed(runner);
  printf("%d passed, %d failed, %d skipped\n", run - failed - *skipped, failed, *skipped);
  srunner_free(runner);
  return run > 0 && failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
