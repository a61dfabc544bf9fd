// The ways to make one new value: a row of the table, and where each operand comes from.
#ifndef SEARCH_STRAIGHT_FORMS_H
#define SEARCH_STRAIGHT_FORMS_H

#include "base/alloc.h"
#include "search/straight/subspace.h"

typedef enum {
  FROM_NOWHERE, // the row has no such operand
  FROM_NEWER,   // the only value, or the later of two
  FROM_OLDER,
  FROM_ZERO, // a register that is still zero
  FROM_IMMEDIATE,
  FROM_ANY, // an immediate yet to be chosen
} OperandSource;

typedef struct {
  uint8_t row, prim;
  uint8_t from[2];
  Word constant[2]; // 0 but for an immediate
} StepForm;

typedef LIST_OF(StepForm) StepFormList;

// By the number of distinct values that a form uses.
typedef struct {
  StepFormList nullary, unary, binary;
} StepForms;

typedef struct {
  StepForm form;
  uint8_t newer, older; // values, where the form uses them
} GraphStep;

// A program before it has an order of reads and writes, or registers.
typedef struct {
  uint32_t count;
  GraphStep at[MAX_STEPS];
} Graph;

void forms_build(const Split *split, const Subspace *subspace, StepForms *forms);
void forms_free(StepForms *forms);
void drop_equal_forms(const Split *split, StepFormList *forms); // of equal forms the first stays

// All possible steps stand in one list: the nullary forms, then a block for each value, with the
// unary forms on it and then the binary forms on it and each older value. This is where the block
// of `value` starts, and so the number of steps open to a graph with that many values.
static inline uint32_t forms_block(const StepForms *forms, uint32_t value) {
  return (uint32_t)(forms->nullary.count + value * forms->unary.count +
                    value * (value - 1) / 2 * forms->binary.count);
}

GraphStep forms_step(const StepForms *forms, uint32_t position);

// The end of the run of positions whose steps use the same values as this one.
static inline uint32_t forms_run_end(const StepForms *forms, const GraphStep *step,
                                     uint32_t position) {
  if (position < forms->nullary.count)
    return (uint32_t)forms->nullary.count;
  const uint32_t binary = forms_block(forms, step->newer) + (uint32_t)forms->unary.count;
  return position < binary ? binary : binary + (step->older + 1U) * (uint32_t)forms->binary.count;
}

static inline bool form_has(const StepForm *form, OperandSource from) {
  return form->from[0] == from || form->from[1] == from;
}

static inline uint32_t step_uses(const GraphStep *step) {
  return (uint32_t)form_has(&step->form, FROM_NEWER) << step->newer |
         (uint32_t)form_has(&step->form, FROM_OLDER) << step->older;
}

static inline Word step_operand(const GraphStep *step, uint32_t side, const Word *values) {
  const OperandSource from = step->form.from[side];
  return from == FROM_NEWER   ? values[step->newer]
         : from == FROM_OLDER ? values[step->older]
                              : step->form.constant[side];
}

// Runs the first `count` steps on `values`, which starts with the leaves. False on a fault.
bool graph_run(const Split *split, const Graph *graph, uint32_t count, Word *values);

#endif
