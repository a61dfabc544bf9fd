// Most proposals should fail the first quick test, within a few steps.
#include "search/rewrite/quick_tests.h"

// Failures for each tick spent. The additions keep a new case from ranking first or last by chance.
static double yield_of(const QuickTest *entry) {
  return (double)(entry->failures + 1) / (double)(entry->ticks + 1000);
}

void quick_tests_add(QuickTests *tests, const Case *test) {
  for (uint32_t i = 0; i < tests->count; i++)
    if (tests->at[i].test == test)
      return;
  if (tests->count < MAX_QUICK_TESTS)
    tests->count++;
  tests->at[tests->count - 1] = (QuickTest){.test = test};
}

void quick_tests_prepare(QuickTests *tests, const Code *code, uint32_t patience) {
  runner_load(tests->runner, code);
  for (uint32_t i = 0; i < tests->count; i++) {
    QuickTest entry = tests->at[i];
    const uint32_t steps = runner_try(tests->runner, entry.test, NO_STEP_LIMIT).steps;
    tests->ticks += steps;
    entry.step_limit = (steps + 6) * patience;
    entry.failures -= entry.failures / 8; // so that old results fade
    entry.ticks -= entry.ticks / 8;
    uint32_t place = i;
    for (; place && yield_of(&tests->at[place - 1]) < yield_of(&entry); place--)
      tests->at[place] = tests->at[place - 1];
    tests->at[place] = entry;
  }
}

bool quick_tests_reach(QuickTests *tests, uint32_t at, uint32_t allowed) {
  uint32_t miss = 0;
  runner_patch(tests->runner, at, NULL);
  for (uint32_t i = 0; i < tests->count && miss <= allowed; i++) {
    const RunOutcome outcome =
        runner_try(tests->runner, tests->at[i].test, tests->at[i].step_limit);
    tests->ticks += outcome.steps + TICKS_PER_RUN;
    miss += outcome.miss;
  }
  return miss >= TRAPPED;
}
