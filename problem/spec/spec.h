// A *spec* is a problem as its file states it: which inputs matter (the *domain*), what a program
// must answer, and where on the machine each value lives. Answers come from formulas, from a
// *model* in C, from a *reference* program, or from listed tests. The first three are *oracles*:
// they answer any input. A model also gives the domain, and may stand for a whole spec.
//
// Loading goes in three steps. json.c turns the text into nodes that remember their place. The
// read_*.c files, in the order of reading.h, turn those into a Spec. Then spec.c tries the Spec on
// its tests and a few generated cases, so that a contradiction shows before any search begins.
// A loaded Spec is never changed, so threads may share it.
#ifndef PROBLEM_SPEC_SPEC_H
#define PROBLEM_SPEC_SPEC_H

#include "base/alloc.h"
#include "base/clock.h"
#include "problem/cases/cases.h"
#include "problem/cases/model_run.h"
#include "problem/language/language.h"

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

struct Spec {
  Source source;
  char *name, *description;
  Contract contract;
  Linkage linkage;
  // A spec that has only tests needs none. With a model they only name and place its first reads.
  Input *inputs;
  uint32_t input_count;
  Output *outputs; // without any, outputs go to the machine's default place
  uint32_t output_count;
  bool has_formulas;
  Formula assume;
  SpecModel *model;   // or NULL
  bool model_answers; // false where it gives only the domain
  Program *reference; // or NULL
  Cases tests;
  Words literals;        // of the formulas, the model and the reference
  uint32_t gold, silver; // 0 where absent
  SearchLimits search;
  Text layout;   // how a table of examples was read, in one line; empty without a table
  Text warnings; // whole lines, each warning with its place

  // For problem/ alone.
  bool is_table;            // the source is a table of examples, not JSON
  Source table;             // the table that "tests" names, if any
  uint32_t *test_offsets;   // in that table, or else in the source
  size_t reference_offset;  // in the source
  uint32_t *test_order;     // the tests' indices, sorted by input
  LIST_OF(Words) witnesses; // inputs that meet `assume`
};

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

// Whether formulas, a model or a reference give the answer beyond the listed tests.
static inline bool spec_has_oracle(const Spec *spec) {
  return spec->has_formulas || spec->model || spec->reference;
}

// Whether formulas or a model give the answers. A reference then only has to agree with them.
static inline bool spec_states_answers(const Spec *spec) {
  return spec->has_formulas || spec->model_answers;
}

// Where a model's read of that number finds its value: a register or AT_STREAM.
static inline int32_t spec_input_place(const Spec *spec, size_t position) {
  if (!spec->input_count && position < (size_t)__builtin_popcount(spec->contract.inputs))
    return (int32_t)(spec->contract.machine->first_input_register + position); // only tests
  return position < spec->input_count ? spec->inputs[position].at : AT_STREAM;
}

static inline int32_t spec_output_place(const Spec *spec, size_t position) {
  return position < spec->output_count ? spec->outputs[position].at : AT_STREAM;
}

// A copy of the model, or a model that reads the spec's inputs and writes what its formulas give,
// for the caller to free. False if it gives only the domain, because the answers come from
// elsewhere.
bool spec_tree(const Spec *spec, Model *model);

#endif
