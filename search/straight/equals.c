// RULE_EQUAL_FORMS. The identities hold for every word, so putting the kept form in the place of a
// dropped one changes no value and adds no fault. A roomy split also needs no copy, and no second
// zero.
#include "search/straight/equals.h"

#include "base/alloc.h"
#include "search/space/identities.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  Signature signature;
  size_t next; // 1 + the index of the kept form before it in its bucket
} KeptForm;

// An immediate that is yet to be chosen is a variable, and subtracting it is adding another.
static Signature form_signature(const Form *form, uint32_t bits) {
  NormalTerm terms[2];
  for (uint32_t side = 0; side < 2; side++) {
    const From from = form->from[side];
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
static bool fits_as_well(const Split *split, const Form *keeper, const Form *form) {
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
static bool stands_in(const Split *split, const Form *keeper, const Signature *kept,
                      const Form *form, const Signature *signature) {
  return same_normal_form(kept->value, signature->value) &&
         (!kept->fault.operation || same_normal_form(kept->fault, signature->fault)) &&
         (form_has(form, FROM_NEWER) || !form_has(keeper, FROM_NEWER)) &&
         form_has(form, FROM_ANY) == form_has(keeper, FROM_ANY) &&
         form_has(form, FROM_OLDER) == form_has(keeper, FROM_OLDER) &&
         (!form_has(form, FROM_OLDER) || keeper->prim == form->prim) &&
         fits_as_well(split, keeper, form);
}

void drop_equal_forms(const Split *split, FormList *forms) {
  const size_t bucket_count = forms->count | 1;
  size_t *buckets = alloc_zeroed(bucket_count, sizeof *buckets);
  KeptForm *kept = alloc_zeroed(bucket_count, sizeof *kept);
  size_t count = 0;
  bool moves_any = false;
  for (size_t i = 0; i < forms->count; i++) {
    const Form form = forms->items[i];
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
