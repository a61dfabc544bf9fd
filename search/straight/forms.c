// Lists the forms that a machine's table allows.
#include "search/straight/forms.h"

#include "base/alloc.h"
#include "search/straight/equals.h"

#include <stdlib.h>

typedef struct {
  const Split *split;
  const Menu *menu;
  bool undocumented; // the forms being listed are those that the document lacks
  FormList all;
} Builder;

static bool always_faults(const Form *form, uint32_t bits) {
  if (!form_has(form, FROM_NEWER) && !form_has(form, FROM_ANY))
    return prim_faults(form->prim, form->constant[0], form->constant[1], bits);
  return prim_divides(form->prim) && !form->constant[1] &&
         (form->from[1] == FROM_ZERO || form->from[1] == FROM_IMMEDIATE);
}

static size_t choice_count(const Builder *builder, uint32_t kinds, From from) {
  switch (from) {
  case FROM_NOWHERE: return !kinds;
  case FROM_NEWER:
  case FROM_OLDER: return (kinds & OPERAND_REGISTER) != 0;
  case FROM_ZERO: return (kinds & OPERAND_REGISTER) && builder->split->has_zero;
  case FROM_IMMEDIATE: return kinds & OPERAND_IMMEDIATE ? builder->menu->constants.count : 0;
  case FROM_ANY: return (kinds & OPERAND_IMMEDIATE) && builder->menu->any;
  }
  return 0;
}

// The order of two registers under a commuting row is left to place.c.
static void add_pattern(Builder *builder, uint32_t row, From a, From b) {
  const Op *op = &builder->split->machine->ops[row];
  const bool both_registers = a && a <= FROM_ZERO && b && b <= FROM_ZERO;
  if (prim_commutes(op->prim) && both_registers &&
      (a == FROM_NEWER ? b == FROM_OLDER : a == FROM_ZERO && b != a))
    return;
  const Menu *menu = builder->menu;
  const uint32_t prims =
      a >= FROM_IMMEDIATE || b >= FROM_IMMEDIATE ? menu->with_immediate : menu->plain;
  if (!(prims >> op->prim & 1) ||
      (a >= FROM_IMMEDIATE && op->undocumented_a & OPERAND_IMMEDIATE) != builder->undocumented)
    return;
  for (size_t i = 0; i < choice_count(builder, op->a, a); i++)
    for (size_t j = 0; j < choice_count(builder, op->b, b); j++) {
      const Form form = {(uint8_t)row,
                         (uint8_t)op->prim,
                         {(uint8_t)a, (uint8_t)b},
                         {a == FROM_IMMEDIATE ? builder->menu->constants.items[i] : 0,
                          b == FROM_IMMEDIATE ? builder->menu->constants.items[j] : 0}};
      if (!always_faults(&form, builder->split->machine->bits))
        LIST_PUSH(&builder->all, form);
    }
}

// The first of equal forms is kept, so the plainest come first.
static void add_all_patterns(Builder *builder) {
  static const From patterns[][2] = {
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

void forms_build(const Split *split, const Menu *menu, Forms *forms) {
  Builder builder = {split, menu, false, {0}};
  add_all_patterns(&builder);
  builder.undocumented = true;
  if (!menu->documented)
    add_all_patterns(&builder);
  if (goal_uses(split->goal, RULE_EQUAL_FORMS) && !split->goal->all)
    drop_equal_forms(split, &builder.all);
  *forms = (Forms){0};
  for (size_t i = 0; i < builder.all.count; i++) {
    const Form form = builder.all.items[i];
    FormList *list = form_has(&form, FROM_OLDER)   ? &forms->binary
                     : form_has(&form, FROM_NEWER) ? &forms->unary
                                                   : &forms->nullary;
    LIST_PUSH(list, form);
  }

  free(builder.all.items);
}

void forms_free(Forms *forms) {
  free(forms->nullary.items);
  free(forms->unary.items);
  free(forms->binary.items);
}

Step forms_step(const Forms *forms, uint32_t position) {
  if (position < forms->nullary.count)
    return (Step){forms->nullary.items[position], 0, 0};
  uint8_t newer = 0;
  while (forms_block(forms, newer + 1U) <= position)
    newer++;
  position -= forms_block(forms, newer);
  if (position < forms->unary.count)
    return (Step){forms->unary.items[position], newer, 0};
  position -= (uint32_t)forms->unary.count;
  return (Step){forms->binary.items[position % forms->binary.count], newer,
                (uint8_t)(position / forms->binary.count)};
}

bool graph_run(const Split *split, const Graph *graph, uint32_t count, Word *values) {
  for (uint32_t i = 0; i < count; i++) {
    const Step *step = &graph->at[i];
    const Word a = step_operand(step, 0, values);
    const Word b = step_operand(step, 1, values);
    if (prim_faults(step->form.prim, a, b, split->machine->bits))
      return false;
    values[split->leaves + i] = prim_apply(step->form.prim, a, b, split->machine->bits);
  }
  return true;
}
