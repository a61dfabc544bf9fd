// Lists the forms that a machine's table allows, keeping one of each that compute the same.
#include "search/straight/forms.h"

#include "base/alloc.h"

#include <stdlib.h>

// A form's function of its one value x. Either it is `scale * x + offset`, or it is known only as
// the form itself.
typedef struct {
  bool affine, may_fault;
  Word scale, offset;
} Meaning;

typedef struct {
  const Task *task;
  const Menu *menu;
  FormList all;
} Builder;

static Meaning affine(int64_t scale, int64_t offset, uint32_t bits) {
  return (Meaning){true, false, word_cut(scale, bits), word_cut(offset, bits)};
}

static Meaning meaning_with_itself(Prim prim, uint32_t bits) {
  switch (prim) {
  case PRIM_MOVE:
  case PRIM_AND:
  case PRIM_OR: return affine(1, 0, bits);
  case PRIM_NOT: return affine(-1, -1, bits);
  case PRIM_NEG: return affine(-1, 0, bits);
  case PRIM_INC: return affine(1, 1, bits);
  case PRIM_DEC: return affine(1, -1, bits);
  case PRIM_ADD: return affine(2, 0, bits);
  case PRIM_ABS:
  case PRIM_MUL:
  case PRIM_SHL:
  case PRIM_SHR: return (Meaning){0};
  default: return (Meaning){true, prim_divides(prim), 0, prim_apply(prim, 1, 1, bits)};
  }
}

// Of `x prim c`, or of `c prim x` where that does not commute and `c_first` is set.
static Meaning meaning_with_constant(Prim prim, Word c, bool c_first, uint32_t bits) {
  const Word ones = word_mask(bits);
  const int64_t count = word_signed(c, bits);
  const Meaning unknown = {0};
  if (c_first && prim == PRIM_SUB)
    return affine(-1, c, bits);
  if (c_first)
    return c == 0 && prim >= PRIM_SHL && prim <= PRIM_MOD_FLOOR
               ? (Meaning){true, prim_divides(prim), 0, 0}
               : unknown;
  switch (prim) {
  case PRIM_ADD: return affine(1, c, bits);
  case PRIM_SUB: return affine(1, -count, bits);
  case PRIM_MUL: return affine(c, 0, bits);
  case PRIM_AND: return c == 0 || c == ones ? affine(c & 1, 0, bits) : unknown;
  case PRIM_OR: return c == 0 || c == ones ? affine(~c & 1, c, bits) : unknown;
  // Flipping the top bit is adding it.
  case PRIM_XOR:
    if ((c & ones >> 1) == 0)
      return affine(1, c, bits);
    return (~c & ones >> 1) == 0 ? affine(-1, c, bits) : unknown;
  case PRIM_SHL: return affine(prim_apply(prim, 1, c, bits), 0, bits);
  case PRIM_SHR: return count <= 0 || count >= bits ? affine(count <= 0, 0, bits) : unknown;
  case PRIM_REM:
  case PRIM_MOD_FLOOR: return c == 1 || c == ones ? affine(0, 0, bits) : unknown;
  case PRIM_REM_UNSIGNED: return c == 1 ? affine(0, 0, bits) : unknown;
  case PRIM_DIV:
  case PRIM_DIV_FLOOR: return c == 1 ? affine(1, 0, bits) : unknown;
  default: return unknown;
  }
}

static Meaning form_meaning(const Form *form, uint32_t bits) {
  if (form_has(form, FROM_OLDER) || form_has(form, FROM_ANY))
    return (Meaning){0};
  if (!form_has(form, FROM_NEWER))
    return affine(0, prim_apply(form->prim, form->constant[0], form->constant[1], bits), bits);
  if (form->from[0] == FROM_NEWER && (form->from[1] == FROM_NEWER || prim_is_unary(form->prim)))
    return meaning_with_itself(form->prim, bits);
  const bool c_first = form->from[1] == FROM_NEWER;
  return meaning_with_constant(form->prim, form->constant[!c_first],
                               c_first && !prim_commutes(form->prim), bits);
}

static bool same_operand(const Form *left, uint32_t side, const Form *right, uint32_t right_side) {
  const From x = left->from[side] == FROM_ZERO ? FROM_IMMEDIATE : left->from[side];
  const From y = right->from[right_side] == FROM_ZERO ? FROM_IMMEDIATE : right->from[right_side];
  return x == y && left->constant[side] == right->constant[right_side];
}

// Whether `keeper` can compute whatever `form` does, as far as their operands alone show.
static bool same_operation(const Form *keeper, const Form *form) {
  if (keeper->prim == PRIM_MOVE && keeper->from[0] == FROM_ANY)
    return !form_has(form, FROM_NEWER);
  const bool subtracts_any = form->prim == PRIM_SUB && form->from[1] == FROM_ANY;
  if (keeper->prim != form->prim && !(subtracts_any && keeper->prim == PRIM_ADD))
    return false;
  return (same_operand(keeper, 0, form, 0) && same_operand(keeper, 1, form, 1)) ||
         (prim_commutes(keeper->prim) && same_operand(keeper, 0, form, 1) &&
          same_operand(keeper, 1, form, 0));
}

// Whether `keeper` can be given registers wherever `form` can.
static bool fits_as_well(const Task *task, const Form *keeper, const Form *form) {
  if (task->roomy)
    return true;
  if (form_has(keeper, FROM_ZERO))
    return false;
  return !task->machine->ops[keeper->row].a_is_dst ||
         (task->machine->ops[form->row].a_is_dst && keeper->from[0] == form->from[0] &&
          !form_has(form, FROM_ZERO));
}

// RULE_EQUAL_FORMS. The identities above hold for every word, so putting `keeper` in the place of
// `form` changes no value and adds no fault. A roomy task also needs no copy, and no second zero.
static bool is_redundant(const Builder *builder, const Meaning *meanings, size_t index) {
  const Task *task = builder->task;
  const Form *form = &builder->all.items[index];
  const Meaning meaning = meanings[index];
  const bool zero_is_free = task->has_zero && (!meaning.may_fault || task->writes);
  if (task->roomy && meaning.affine && !meaning.offset &&
      (meaning.scale == 1 || (!meaning.scale && zero_is_free)))
    return true;
  for (size_t i = 0; i < index; i++) {
    const Form *keeper = &builder->all.items[i];
    const bool same = meaning.affine ? meanings[i].affine && !meanings[i].may_fault &&
                                           meanings[i].scale == meaning.scale &&
                                           meanings[i].offset == meaning.offset
                                     : same_operation(keeper, form);
    if (same && (form_has(form, FROM_NEWER) || !form_has(keeper, FROM_NEWER)) &&
        fits_as_well(task, keeper, form))
      return true;
  }
  return false;
}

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
  case FROM_ZERO: return (kinds & OPERAND_REGISTER) && builder->task->has_zero;
  case FROM_IMMEDIATE: return kinds & OPERAND_IMMEDIATE ? builder->menu->constant_count : 0;
  case FROM_ANY: return (kinds & OPERAND_IMMEDIATE) && builder->menu->any;
  }
  return 0;
}

// The order of two registers under a commuting row is left to place.c.
static void add_pattern(Builder *builder, uint32_t row, From a, From b) {
  const Op *op = &builder->task->machine->ops[row];
  const bool both_registers = a && a <= FROM_ZERO && b && b <= FROM_ZERO;
  if (prim_commutes(op->prim) && both_registers &&
      (a == FROM_NEWER ? b == FROM_OLDER : a == FROM_ZERO && b != a))
    return;
  if (builder->menu->fixed_shifts && (op->prim == PRIM_SHL || op->prim == PRIM_SHR) &&
      b != FROM_IMMEDIATE)
    return;
  for (size_t i = 0; i < choice_count(builder, op->a, a); i++)
    for (size_t j = 0; j < choice_count(builder, op->b, b); j++) {
      const Form form = {(uint8_t)row,
                         (uint8_t)op->prim,
                         {(uint8_t)a, (uint8_t)b},
                         {a == FROM_IMMEDIATE ? builder->menu->constants[i] : 0,
                          b == FROM_IMMEDIATE ? builder->menu->constants[j] : 0}};
      if (!always_faults(&form, builder->task->machine->bits))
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
    for (uint32_t row = 0; row < builder->task->machine->op_count; row++)
      if ((builder->menu->rows >> row & 1) && row_computes(builder->task->goal, row))
        add_pattern(builder, row, patterns[i][0], patterns[i][1]);
}

void forms_build(const Task *task, const Menu *menu, Forms *forms) {
  Builder builder = {task, menu, {0}};
  add_all_patterns(&builder);
  const bool merge = goal_uses(task->goal, RULE_EQUAL_FORMS) && !task->goal->all;
  Meaning *meanings = alloc_zeroed(builder.all.count + 1, sizeof *meanings);
  *forms = (Forms){0};
  // Kept forms move to the front of `all`, so that each new one is compared with those alone.
  size_t kept = 0;
  for (size_t i = 0; i < builder.all.count; i++) {
    const Form form = builder.all.items[kept] = builder.all.items[i];
    meanings[kept] = form_meaning(&form, task->machine->bits);
    if (merge && is_redundant(&builder, meanings, kept))
      continue;
    kept++;
    FormList *list = form_has(&form, FROM_OLDER)   ? &forms->binary
                     : form_has(&form, FROM_NEWER) ? &forms->unary
                                                   : &forms->nullary;
    LIST_PUSH(list, form);
  }
  free(meanings);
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

bool graph_run(const Task *task, const Graph *graph, uint32_t count, Word *values) {
  for (uint32_t i = 0; i < count; i++) {
    const Step *step = &graph->at[i];
    const Word a = step_operand(step, 0, values);
    const Word b = step_operand(step, 1, values);
    if (prim_faults(step->form.prim, a, b, task->machine->bits))
      return false;
    values[task->leaves + i] = prim_apply(step->form.prim, a, b, task->machine->bits);
  }
  return true;
}
