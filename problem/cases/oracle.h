// What the tests' reader shares with spec_case.
#ifndef PROBLEM_CASES_ORACLE_H
#define PROBLEM_CASES_ORACLE_H

#include "problem/cases/domain.h"

// Whether the input is in the domain, `assume` included. `why` may be NULL.
CaseStatus oracle_admit(const Spec *spec, const Word *input, size_t count, Binding *binding,
                        Text *why, Error *error);

// Sets the error for a run of the model that came to a flaw, and returns CASE_BROKEN.
CaseStatus oracle_blame_model(const Spec *spec, const ModelRun *run, Error *error);

// Fills test->start from test->input, which oracle_admit has accepted.
void oracle_lay_input(const Binding *binding, const Start *unknowns, Case *test);
// Whether the outputs take that many values.
bool oracle_takes_outputs(const Spec *spec, size_t count);
// Fills test->output and test->registers from test->expected. False if the outputs do not take
// that many values.
bool oracle_lay_output(const Spec *spec, Case *test);

// A fragment's unknown registers, flags and memory.
Start oracle_unknowns(const Spec *spec, Random *random);

#endif
