// Fuzzes the decoder, JSON, formulas and the rest of a spec. Input with no '{' is a formula.
#include "problem/spec/spec.h"
#include "fuzz/fuzz.h"

#include <string.h>

// Every generated case must be in the domain, and must be met by the reference.
static void check_cases(const Spec *spec) {
  Cases cases FREED_BY(cases_free) = {0};
  Run run FREED_BY(run_free) = {0};
  Error error;
  if (!spec_test_vectors(spec, 1, 4, &cases, &error))
    check_error(&error);
  for (size_t i = 0; i < cases.count; i++) {
    const Case *test = &cases.items[i];
    Case again;
    assert(spec_case(spec, test->input.items, test->input.count, &test->start, &again, &error) ==
           CASE_MADE);
    assert(words_compare(&again.expected, &test->expected) == 0);
    case_free(&again);
    if (spec->reference) {
      program_run(spec->reference, &test->start, NULL, &run);
      assert(case_passed(&spec->contract, test, &run));
    }
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  // A reference in another folder would make a finding depend on this machine's files.
  if (memmem(data, size, "\"/", 2) || memmem(data, size, "'/", 2) || memmem(data, size, "../", 3))
    return 0;
  const bool is_formula = !memchr(data, '{', size);
  Text text FREED_BY(text_free) = {0};
  if (is_formula)
    text_add(&text, "{inputs: ['x', {name: 'y', max: 65535}], outputs: [\"");
  text_add_bytes(&text, data, size);
  if (is_formula)
    text_add(&text, "\"]}");
  try_spec("specs/bits/fuzzed.json", &text, check_cases);
  return 0;
}
