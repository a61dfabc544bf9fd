// Runs a batch of inputs from one part of the domain, one in each vector lane.
//
// The program and its reference run on the lanes, and formulas are evaluated there too. A lane that
// faults or ends otherwise than expected is a suspect, and goes to the plain interpreter. Where the
// lanes cannot run the program, every input does. exhaustive.c counts through all of a part in
// batches, and the hard tests fill batches with inputs of their own.
#ifndef VERIFY_EXHAUSTIVE_BATCH_H
#define VERIFY_EXHAUSTIVE_BATCH_H

#include "verify/check.h"
#include "verify/symbolic/spec_terms.h"
#include "vm/lanes/simd.h"

// One term to evaluate on columns. Lanes hold values cut to the term's width.
typedef struct {
  TermNode node;
  uint32_t from; // the first operand's width
  const Column *operands[3];
  Column *result;
} TermStep;

// Where a run should end up.
typedef struct {
  Column *const *output;
  const Counter *writes;
  const Column *registers[MAX_REGISTERS]; // NULL where it does not matter
} LaneExpectation;

typedef struct {
  // Counts through the slots from `digits`, slot `fastest` first and then from the last back.
  void (*count)(const DomainPart *slots, size_t fastest, int64_t *digits, bool fresh,
                Column *columns);
  void (*evaluate)(const TermStep *steps, size_t count);
  // Between 16-bit and 32-bit lanes.
  void (*widen)(Column *to, const Column *from);
  void (*narrow)(Column *to, const Column *from);
  void (*to_mask)(Column *mask, const Column *truths);
  // These add to the mask `suspects`.
  void (*suspect_faults)(const Lanes *lanes, bool fragment, Column *suspects);
  void (*suspect_results)(const Lanes *lanes, const LaneExpectation *expected, Column *suspects);
  bool (*any)(const Column *mask, const Column *among); // `among` may be NULL
} BatchKernel;

DECLARE_KERNELS(const BatchKernel, batch_kernel);

enum { ROOT_INSIDE, ROOT_BROKEN, ROOT_WRITTEN, ROOT_OUTPUTS };

// A spec's terms, ready to evaluate.
typedef struct {
  Terms terms;
  SpecTerms oracle;
  TermList roots, cone;
  uint32_t lane_bits; // 16, 32, or 64 for one lane at a time
  const BatchKernel *kernel;
  LIST_OF(TermStep) steps;
  Column *storage;   // one for each term of the cone
  Column **located;  // by term
  Column **results;  // by root, in the machine's lanes
  Column *converted; // by root, where results had to be narrowed
  uint32_t cost;
} LaneFormulas;

// False, with nothing to close, for a model that is quicker to run than its terms are.
bool formulas_open(LaneFormulas *formulas, const Spec *spec, const DomainPart *part,
                   Column *inputs);
void formulas_evaluate(LaneFormulas *formulas, uint32_t bits, const Column *inputs);
void formulas_close(LaneFormulas *formulas);

// A model that is run for each lane in turn.
typedef struct {
  FlatState state;
  LIST_OF(Column *) outputs; // in writing order
  uint32_t in_registers;     // the first outputs
} LaneModel;

typedef struct {
  Column active, suspects;
  Counter formula_writes;
  Check *check;
  const BatchKernel *kernel;
  // The part's slots, and after them a fragment's unknown registers and flags that matter. The
  // `input` of such a slot is its number in a LiveSet.
  DomainPart slots;
  size_t word_count;
  Column *columns; // one for each slot: fill these before batch_run
  bool on_lanes;   // otherwise each input goes to the plain interpreter
  bool runs_model; // in place of evaluating `formulas`
  LaneFormulas formulas;
  LaneModel model;
  Lanes *program, *reference;
  LaneStart start;
  Column **formula_output;
  LaneExpectation expected;
  uint32_t plain_steps[LANE_COUNT];
} InputBatch;

// Whether a batch keeps within the memory limit: each word of the input takes a whole column.
static inline bool batch_fits(const Check *check, const DomainPart *part) {
  return part->count * sizeof(Column) <= solver_memory(check->solver) / 2;
}

void model_lanes_open(LaneModel *lanes, const Spec *spec);
// Sets the batch's masks, and what it expects.
void model_lanes_run(InputBatch *batch);
void model_lanes_close(LaneModel *lanes);

// `runs_often` says that it pays to build a model's terms.
InputBatch *batch_new(Check *check, const DomainPart *part, bool runs_often);
void batch_free(InputBatch *batch);
// Whether some input failed. If none did and the budget is not spent, all of them passed.
bool batch_run(InputBatch *batch);
uint32_t batch_steps(const InputBatch *batch, uint32_t lane);

#endif
