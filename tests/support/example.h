// Tables of programs with what becomes of them, for the machines' tests.
#ifndef TESTS_SUPPORT_EXAMPLE_H
#define TESTS_SUPPORT_EXAMPLE_H

#include "base/alloc.h"
#include "tests/support/suite.h"
#include "vm/core/run.h"

// `expected` is the start of "line:column: message" for source that is refused. For the rest it is
// all of: the outputs, each register that is not 0, the flags that are set and the fault, as in
// "5 7 R1=3 Z no_input". The input stream is 10, 20, 30.
typedef struct {
  const char *source, *expected;
} Example;

void check_examples(const Machine *machine, const Example *examples, size_t count);
// Here `expected` is part of the reason that a program is not modelled, or NULL if it is.
void check_lifts(const Machine *machine, const Example *examples, size_t count);

// Fails the test on an error.
Program *assembled(const Machine *machine, const char *text, const Linkage *linkage);

// If the core ends inside what it knows, the machine's own interpreter must end the same way.
// Returns whether it did end inside.
bool check_core_agrees(const Program *model, const Program *real, const Start *start,
                       const char *text);

#endif
