// A problem as its file states it.
#ifndef PROBLEM_SPEC_SPEC_H
#define PROBLEM_SPEC_SPEC_H

#include "base/clock.h"
#include "base/random.h"
#include "problem/cases/case.h"
#include "problem/language/formula.h"

enum { AT_STREAM = -1, NO_INPUT = -1 };

enum {
  MAX_INPUTS = 256, // and as many outputs
  MAX_ARRAY = 4096,
  MAX_VALUES = 65536, // read or written in one case
  MAX_TESTS = 100000,
};

typedef struct {
  char *name;
  int64_t min, max;
  bool is_unsigned; // how formulas read the word
  bool is_array, ascending;
  uint32_t count;      // of an array whose count_input is NO_INPUT
  int32_t count_input; // the earlier input that gives an array's length
  int32_t at;          // a register or AT_STREAM
} Input;

typedef struct {
  Formula value; // absent where the reference or the tests give the value
  int32_t at;
} Output;

// The spec's `search` object.
typedef struct {
  bool any_constants;
  bool has_constants; // `constants` replaces the default pool
  Words constants;
  uint64_t ops;       // a bit for each allowed row of the machine's table
  uint32_t registers; // how many a program may name
  uint32_t steps;
  bool straight_line;
} SearchLimits;

typedef struct {
  Source source;
  char *name, *description;
  Contract contract;
  Linkage linkage;
  Input *inputs; // none in a spec that has only tests
  uint32_t input_count;
  Output *outputs; // without any, outputs go to the machine's default place
  uint32_t output_count;
  bool has_formulas;
  Formula assume;
  Program *reference; // or NULL
  Cases tests;
  Words literals;        // of the formulas and the reference
  uint32_t gold, silver; // 0 where absent
  SearchLimits search;
  Text warnings; // whole lines, each warning with its place

  // For problem/ alone.
  size_t reference_offset; // in the source
  uint32_t *test_order;    // the tests' indices, sorted by input
  struct {
    Words *items;
    size_t count, capacity;
  } witnesses; // inputs that meet `assume`
} Spec;

// Flags that override the file, as typed; NULL where not given.
typedef struct {
  const char *isa, *rules, *constants, *ops, *registers, *steps, *straight_line;
  // Loading stops trying the spec out then, so the caller must not go on past it either.
  Deadline deadline;
} SpecOverrides;

// Both return NULL on an error. `overrides` may be NULL.
Spec *spec_load(const char *path, const SpecOverrides *overrides, Error *error);
Spec *spec_parse(const Source *source, const SpecOverrides *overrides, Error *error);
void spec_free(Spec *spec);

// Whether formulas or a reference give the answer beyond the listed tests.
static inline bool spec_has_oracle(const Spec *spec) {
  return spec->has_formulas || spec->reference;
}

typedef enum {
  CASE_MADE,
  CASE_OUTSIDE, // not in the domain, or nothing gives its answer
  CASE_BROKEN,  // the spec is at fault on this input; the Error shows the case
} CaseStatus;

// The functions below are safe to call from several threads. They fill `test`, for the caller to
// free, only when they return CASE_MADE.

// As in "n = 2, a = [7, -3]". Long lists are cut short.
void spec_describe_input(const Spec *spec, const Word *input, size_t count, Text *text);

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
