// Lists the forms that a machine's table allows, and drops those that another can stand in for.
#include "search/straight/forms.h"

#include "base/alloc.h"
#include "search/space/identities.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  const Split *split;
  const Subspace *subspace;
  bool undocumented; // the forms being listed are those that the document lacks
  StepFormList all;
} FormBuilder;

static bool always_faults(const StepForm *form, uint32_t bits) {
  if (!form_has(form, FROM_NEWER) && !form_has(form, FROM_ANY))
    return prim_faults(form->prim, form->constant[0], form->constant[1], bits);
  return prim_divides(form->prim) && !form->constant[1] &&
         (form->from[1] == FROM_ZERO || form->from[1] == FROM_IMMEDIATE);
}

static size_t choice_count(const FormBuilder *builder, uint32_t kinds, OperandSource from) {
  switch (from) {
  case FROM_NOWHERE: return !kinds;
  case FROM_NEWER:
  case FROM_OLDER: return (kinds & OPERAND_REGISTER) != 0;
  case FROM_ZERO: return (kinds & OPERAND_REGISTER) && builder->split->has_zero;
  case FROM_IMMEDIATE: return kinds & OPERAND_IMMEDIATE ? builder->subspace->constants.count : 0;
  case FROM_ANY: return (kinds & OPERAND_IMMEDIATE) && builder->subspace->any;
  }
  return 0;
}

// The order of two registers under a commuting row is left to place.c.
static void add_pattern(FormBuilder *builder, uint32_t row, OperandSource a, OperandSource b) {
  const Op *op = &builder->split->machine->ops[row];
  const bool both_registers = a && a <= FROM_ZERO && b && b <= FROM_ZERO;
  if (prim_commutes(op->prim) && both_registers &&
      (a == FROM_NEWER ? b == FROM_OLDER : a == FROM_ZERO && b != a))
    return;
  const Subspace *subspace = builder->subspace;
  const uint32_t prims =
      a >= FROM_IMMEDIATE || b >= FROM_IMMEDIATE ? subspace->with_immediate : subspace->plain;
  if (!(prims >> op->prim & 1) ||
      (a >= FROM_IMMEDIATE && op->undocumented_a & OPERAND_IMMEDIATE) != builder->undocumented)
    return;
  for (size_t i = 0; i < choice_count(builder, op->a, a); i++)
    for (size_t j = 0; j < choice_count(builder, op->b, b); j++) {
      const StepForm form = {(uint8_t)row,
                             (uint8_t)op->prim,
                             {(uint8_t)a, (uint8_t)b},
                             {a == FROM_IMMEDIATE ? builder->subspace->constants.items[i] : 0,
                              b == FROM_IMMEDIATE ? builder->subspace->constants.items[j] : 0}};
      if (!always_faults(&form, builder->split->machine->bits))
        LIST_PUSH(&builder->all, form);
    }
}

// The first of equal forms is kept, so the plainest come first.
static void add_all_patterns(FormBuilder *builder) {
  static const OperandSource patterns[][2] = {
      {FROM_IMMEDIATE, FROM_NOWHERE}, {FROM_ANY, FROM_NOWHERE},
      {FROM_NEWER, FROM_NOWHERE},     {FROM_ZERO, FROM_NOWHERE},
      {FROM_ZERO, FROM_ZERO},         {FROM_ZERO, FROM_IMMEDIATE},
      {FROM_IMMEDIATE, FROM_ZERO},    {FROM_ZERO, FROM_ANY},
      {FROM_ANY, FROM_ZERO},          {FROM_IMMEDIATE, FROM_IMMEDIATE},
      {FROM_IMMEDIATE, FROM_ANY},     {FROM_ANY, FROM_IMMEDIATE},
      {FROM_ANY, FROM_ANY},           {FROM_NEWER, FROM_NEWER},
      {FROM_ZERO, FROM_NEWER},        {FROM_NEWER, FROM_IMMEDIATE},
      {FROM_IMMEDIATE, FROM_NEWER},   {FROM_NEWER, FROM_ZERO},
      {FROM_NEWER, FROM_ANY},         {FROM_ANY, FROM_NEWER},
      {FROM_OLDER, FROM_NEWER},       {FROM_NEWER, FROM_OLDER}};
  for (size_t i = 0; i < COUNT_OF(patterns); i++)
    for (uint32_t row = 0; row < builder->split->machine->op_count; row++)
      if (row_computes(builder->split->goal, row))
        add_pattern(builder, row, patterns[i][0], patterns[i][1]);
}

typedef struct {
  Signature signature;
  size_t next; // 1 + the index of the kept form before it in its bucket
} KeptForm;

// An immediate that is yet to be chosen is a variable, and subtracting it is adding another.
static Signature form_signature(const StepForm *form, uint32_t bits) {
  NormalTerm terms[2];
  for (uint32_t side = 0; side < 2; side++) {
    const OperandSource from = form->from[side];
    terms[side] = from == FROM_NEWER || from == FROM_OLDER ? from
                  : from == FROM_ANY ? from + (side && form->from[0] == FROM_ANY)
                                     : NORMAL_CONSTANT + form->constant[side];
  }
  const Op op = {.prim =
                     form->prim == PRIM_SUB && form->from[1] == FROM_ANY ? PRIM_ADD : form->prim};
  Signature signature;
  signature_of(&op, terms[0], terms[1], bits, true, 0, &signature);
  return signature;
}

static bool same_normal_form(NormalForm left, NormalForm right) {
  return !memcmp(&left, &right, sizeof left);
}

// Whether `keeper` can be given registers wherever `form` can.
static bool fits_as_well(const Split *split, const StepForm *keeper, const StepForm *form) {
  if (split->roomy)
    return true;
  if (form_has(keeper, FROM_ZERO))
    return false;
  return !split->machine->ops[keeper->row].a_is_dst ||
         (split->machine->ops[form->row].a_is_dst && keeper->from[0] == form->from[0] &&
          !form_has(form, FROM_ZERO));
}

static bool is_needless(const Split *split, const Signature *signature) {
  const NormalForm value = signature->value;
  const bool zero_is_free = split->has_zero && (!signature->fault.operation || split->writes);
  return split->roomy && value.operation == PRIM_MOVE &&
         (value.a == FROM_NEWER || (value.a == NORMAL_CONSTANT && zero_is_free));
}

// Forms of two values stay in both orders of each primitive, which finish_kernel.c relies on.
static bool stands_in(const Split *split, const StepForm *keeper, const Signature *kept,
                      const StepForm *form, const Signature *signature) {
  return same_normal_form(kept->value, signature->value) &&
         (!kept->fault.operation || same_normal_form(kept->fault, signature->fault)) &&
         (form_has(form, FROM_NEWER) || !form_has(keeper, FROM_NEWER)) &&
         form_has(form, FROM_ANY) == form_has(keeper, FROM_ANY) &&
         form_has(form, FROM_OLDER) == form_has(keeper, FROM_OLDER) &&
         (!form_has(form, FROM_OLDER) || keeper->prim == form->prim) &&
         fits_as_well(split, keeper, form);
}

// RULE_EQUAL_FORMS. The identities hold for every word, so putting the kept form in the place of a
// dropped one changes no value and adds no fault. A roomy split also needs no copy, and no second
// zero.
void drop_equal_forms(const Split *split, StepFormList *forms) {
  const size_t bucket_count = forms->count | 1;
  size_t *buckets = alloc_zeroed(bucket_count, sizeof *buckets);
  KeptForm *kept = alloc_zeroed(bucket_count, sizeof *kept);
  size_t count = 0;
  bool moves_any = false;
  for (size_t i = 0; i < forms->count; i++) {
    const StepForm form = forms->items[i];
    const Signature signature = form_signature(&form, split->machine->bits);
    // Whatever is computed from free immediates alone can be moved in as one.
    if (form_has(&form, FROM_ANY) && !form_has(&form, FROM_NEWER)) {
      if (moves_any)
        continue;
      moves_any = form.prim == PRIM_MOVE;
    }
    const NormalForm value = signature.value;
    size_t *bucket = &buckets[((value.a * 31 + value.b) * 31 + value.operation) % bucket_count];
    bool dropped = is_needless(split, &signature);
    for (size_t k = *bucket; k && !dropped; k = kept[k - 1].next)
      dropped = stands_in(split, &forms->items[k - 1], &kept[k - 1].signature, &form, &signature);
    if (dropped)
      continue;
    kept[count] = (KeptForm){signature, *bucket};
    forms->items[count] = form;
    *bucket = ++count;
  }
  forms->count = count;
  free(kept);
  free(buckets);
}

void forms_build(const Split *split, const Subspace *subspace, StepForms *forms) {
  FormBuilder builder = {split, subspace, false, {0}};
  add_all_patterns(&builder);
  builder.undocumented = true;
  if (!subspace->documented)
    add_all_patterns(&builder);
  if (goal_uses(split->goal, RULE_EQUAL_FORMS) && !split->goal->all)
    drop_equal_forms(split, &builder.all);
  *forms = (StepForms){0};
  for (size_t i = 0; i < builder.all.count; i++) {
    const StepForm form = builder.all.items[i];
    StepFormList *list = form_has(&form, FROM_OLDER)   ? &forms->binary
                         : form_has(&form, FROM_NEWER) ? &forms->unary
                                                       : &forms->nullary;
    LIST_PUSH(list, form);
  }

  free(builder.all.items);
}

void forms_free(StepForms *forms) {
  free(forms->nullary.items);
  free(forms->unary.items);
  free(forms->binary.items);
}

GraphStep forms_step(const StepForms *forms, uint32_t position) {
  if (position < forms->nullary.count)
    return (GraphStep){forms->nullary.items[position], 0, 0};
  uint8_t newer = 0;
  while (forms_block(forms, newer + 1U) <= position)
    newer++;
  position -= forms_block(forms, newer);
  if (position < forms->unary.count)
    return (GraphStep){forms->unary.items[position], newer, 0};
  position -= (uint32_t)forms->unary.count;
  return (GraphStep){forms->binary.items[position % forms->binary.count], newer,
                     (uint8_t)(position / forms->binary.count)};
}

bool graph_run(const Split *split, const Graph *graph, uint32_t count, Word *values) {
  for (uint32_t i = 0; i < count; i++) {
    const GraphStep *step = &graph->at[i];
    const Word a = step_operand(step, 0, values);
    const Word b = step_operand(step, 1, values);
    if (prim_faults(step->form.prim, a, b, split->machine->bits))
      return false;
    values[split->leaves + i] = prim_apply(step->form.prim, a, b, split->machine->bits);
  }
  return true;
}
