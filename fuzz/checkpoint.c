// Fuzzes the reader of checkpoints, as a search and as the improver use it. Checksums are off, so
// that changed records reach the code behind them.
#include "search/checkpoint/checkpoint.h"
#include "base/alloc.h"
#include "fuzz/fuzz.h"
#include "search/pool_link.h"
#include "search/space/goal.h"

// mk/fuzz.mk makes the seeds from these specs, at this length. The second is a fragment.
static const char *const paths[] = {"specs/examples/max0.json", "specs/examples/times3.json"};
enum { MAX_LENGTH = 4 };

static void restore(const json_t *records, size_t which) {
  static Spec *specs[COUNT_OF(paths)];
  static Goal goals[COUNT_OF(paths)];
  Error error;
  if (!specs[which]) {
    specs[which] = spec_load(paths[which], NULL, &error);
    assert(specs[which] && goal_from_spec(specs[which], 1, &goals[which], &error));
  }
  const SearchOptions options = {.max_length = MAX_LENGTH};
  Ledger ledger;
  checkpoint_restore(records, specs[which], &goals[which], &options, &ledger);
  ledger_free(&ledger);
  Holdings holdings = {0};
  pool_link_read(records, specs[which], &holdings);
  holdings_free(&holdings);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  Contents contents;
  Error error;
  if (!journal_parse("fuzzed", (const char *)data, size, false, &contents, &error)) {
    check_error(&error);
    return 0;
  }
  assert(contents.bytes <= size);
  for (size_t i = 0; i < COUNT_OF(paths); i++)
    restore(contents.records, i);
  json_decref(contents.records);
  return 0;
}
