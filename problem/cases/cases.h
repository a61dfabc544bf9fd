// Makes *cases* of a spec: inputs of its domain, each with the behaviour that it calls for.
//
// domain.c says whether a list of words is in the domain, and oracle.c what the answer is then and
// how both lie on the machine. The rest invents inputs that tell right programs from wrong ones.
// draw.c draws them in several styles, such as corners, repeats and small values. seek.c changes
// a drawn input until a rare condition holds; inputs found to meet `assume` are kept as *witnesses*
// to start from. generate.c puts these in order. The same seed always gives the same cases.
//
// A model has no list of inputs to draw from, so the model_*.c files do all this by running it.
// shapes.c finds out which of its reads are lengths or end marks, and cuts its domain for proofs.
#ifndef PROBLEM_CASES_CASES_H
#define PROBLEM_CASES_CASES_H

#include "base/random.h"
#include "problem/cases/case.h"

typedef struct Spec Spec;

typedef enum {
  CASE_MADE,
  CASE_OUTSIDE, // not in the domain, or nothing gives its answer
  CASE_BROKEN,  // the spec is at fault on this input; the Error shows the case
} CaseStatus;

// The functions below are safe to call from several threads. They fill `test`, for the caller to
// free, only when they return CASE_MADE.

// As in "n = 2, a = [7, -3]". Long lists are cut short.
void spec_describe_input(const Spec *spec, const Word *input, size_t count, Text *text);

// Each word as the number, signed or unsigned, that the spec takes it for.
void spec_input_values(const Spec *spec, const Word *input, size_t count, int64_t *values);
// An input whose lists have `size` values and whose other values are modest, as far as the spec
// allows. Variant 0 is the most modest. It may be outside the domain.
void spec_small_input(const Spec *spec, uint32_t size, uint32_t variant, Random *random,
                      Words *words);

// Whether formulas over single values, or a model without loops and recursion, give the answers.
bool spec_is_loop_free(const Spec *spec);
// Whether the spec has a slow model, and the deadline that it was loaded with has passed. No more
// cases are generated then than one, so the caller must not go on past that deadline either.
bool spec_out_of_time(const Spec *spec);

// Appends what a run gave, in the order of Case.expected.
void spec_gather_output(const Spec *spec, const Run *run, Words *values);

// `unknowns` gives a fragment's other registers, flags and memory; NULL makes them zero.
CaseStatus spec_case(const Spec *spec, const Word *input, size_t count, const Start *unknowns,
                     Case *test, Error *error);
// Mixes corners, the spec's literals, small values and random ones; short arrays are common.
CaseStatus spec_random_case(const Spec *spec, Random *random, Case *test, Error *error);
// Appends the spec's own tests and up to `count` distinct generated ones, corners first. Where
// cases hold thousands of values there are fewer, so that together they take a few megabytes.
bool spec_test_vectors(const Spec *spec, uint64_t seed, uint32_t count, Cases *cases, Error *error);

#endif
