// Fuzzes the reader of checkpoints, with and without explorers. Checksums are off, so
// that changed records reach the code behind them.
#include "search/checkpoint/checkpoint.h"
#include "base/alloc.h"
#include "fuzz/fuzz.h"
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
  const SearchOptions options = {.max_length = MAX_LENGTH, .spec = specs[which], .explores = which};
  Driver driver;
  checkpoint_restore(records, &goals[which], &options, &driver);
  driver_free(&driver);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  JournalContents contents;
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
