// RULE_EQUAL_FORMS. The identities here hold for every word, so putting the kept form in the place
// of a dropped one changes no value and adds no fault. A roomy task also needs no copy, and no
// second zero.
#include "search/straight/equals.h"

#include "base/alloc.h"

#include <stdlib.h>

// A form's function of its one value x. Either it is `scale * x + offset`, or it is known only as
// the form itself.
typedef struct {
  bool affine, may_fault;
  Word scale, offset;
} Meaning;

typedef struct {
  Meaning meaning;
  size_t next; // 1 + the index of the kept form before it in its bucket
} Kept;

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

static bool is_needless(const Task *task, Meaning meaning) {
  const bool zero_is_free = task->has_zero && (!meaning.may_fault || task->writes);
  return task->roomy && meaning.affine && !meaning.offset &&
         (meaning.scale == 1 || (!meaning.scale && zero_is_free));
}

static bool stands_in(const Task *task, const Form *keeper, Meaning kept, const Form *form,
                      Meaning meaning) {
  const bool same = meaning.affine
                        ? kept.affine && !kept.may_fault && kept.scale == meaning.scale &&
                              kept.offset == meaning.offset
                        : same_operation(keeper, form);
  return same && (form_has(form, FROM_NEWER) || !form_has(keeper, FROM_NEWER)) &&
         fits_as_well(task, keeper, form);
}

// Equal forms have equal keys.
static uint32_t key_of(const Form *form, Meaning meaning) {
  if (meaning.affine)
    return meaning.scale * 31 + meaning.offset;
  return form_has(form, FROM_ANY) ? 0 : (form->constant[0] + form->constant[1]) * 31 + form->prim;
}

void drop_equal_forms(const Task *task, FormList *forms) {
  const size_t bucket_count = forms->count | 1;
  size_t *buckets = alloc_zeroed(bucket_count, sizeof *buckets);
  Kept *kept = alloc_zeroed(bucket_count, sizeof *kept);
  size_t count = 0;
  for (size_t i = 0; i < forms->count; i++) {
    const Form form = forms->items[i];
    const Meaning meaning = form_meaning(&form, task->machine->bits);
    size_t *bucket = &buckets[key_of(&form, meaning) % bucket_count];
    bool dropped = is_needless(task, meaning);
    for (size_t k = *bucket; k && !dropped; k = kept[k - 1].next)
      dropped = stands_in(task, &forms->items[k - 1], kept[k - 1].meaning, &form, meaning);
    if (dropped)
      continue;
    kept[count] = (Kept){meaning, *bucket};
    forms->items[count] = form;
    *bucket = ++count;
  }
  forms->count = count;
  free(kept);
  free(buckets);
}
