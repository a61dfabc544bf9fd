#include "verify/linear/form.h"

#include <stdlib.h>
#include <string.h>

static const Exact LARGEST_FACTOR = (Exact)1 << 40, LARGEST_CONSTANT = INT64_MAX;

bool form_shift(LinearForm *form, Exact by) {
  const Exact sum = form->constant + by;
  if (sum > LARGEST_CONSTANT || sum < -LARGEST_CONSTANT)
    return false;
  form->constant = (int64_t)sum;
  return true;
}

bool form_add(LinearForm *sum, const LinearForm *other, Exact times) {
  if (times > LARGEST_CONSTANT || times < -LARGEST_CONSTANT)
    return false;
  if (!other->count)
    return form_shift(sum, times * other->constant);
  LinearForm result = form_constant(sum->constant);
  if (!form_shift(&result, times * other->constant))
    return false;
  for (uint32_t i = 0, k = 0; i < sum->count || k < other->count;) {
    const uint32_t left = i < sum->count ? sum->atoms[i] : UINT32_MAX;
    const uint32_t right = k < other->count ? other->atoms[k] : UINT32_MAX;
    Exact factor = left <= right ? sum->factors[i++] : 0;
    factor += right <= left ? times * other->factors[k++] : 0;
    if (!factor)
      continue;
    if (result.count == MOST_ADDENDS || factor > LARGEST_FACTOR || factor < -LARGEST_FACTOR)
      return false;
    result.atoms[result.count] = (uint16_t)(left < right ? left : right);
    result.factors[result.count++] = (int64_t)factor;
  }
  *sum = result;
  return true;
}

LinearForm form_negated(const LinearForm *form) {
  LinearForm negated = *form;
  negated.constant = -form->constant;
  for (uint32_t i = 0; i < form->count; i++)
    negated.factors[i] = -form->factors[i];
  return negated;
}

int64_t form_factor(const LinearForm *form, uint32_t atom) {
  for (uint32_t i = 0; i < form->count; i++)
    if (form->atoms[i] == atom)
      return form->factors[i];
  return 0;
}

bool form_parallel(const LinearForm *a, const LinearForm *b) {
  if (a->count != b->count)
    return false;
  for (uint32_t i = 0; i < a->count; i++)
    if (a->atoms[i] != b->atoms[i] || a->factors[i] != b->factors[i])
      return false;
  return true;
}

int64_t form_divisor(const LinearForm *form) {
  int64_t divisor = 0;
  for (uint32_t i = 0; i < form->count && divisor != 1; i++) {
    for (int64_t other = llabs(form->factors[i]); other;) {
      const int64_t rest = divisor % other;
      divisor = other;
      other = rest;
    }
  }
  return divisor;
}

static int64_t nearest_zero(int64_t value, Exact modulus) {
  if (2 * (Exact)value <= modulus && -2 * (Exact)value < modulus)
    return value;
  return (int64_t)(value - modulus * floor_divide(value + (modulus - 1) / 2, modulus));
}

void form_reduce(LinearForm *form, Exact modulus) {
  uint32_t kept = 0;
  form->constant = nearest_zero(form->constant, modulus);
  for (uint32_t i = 0; i < form->count; i++) {
    form->atoms[kept] = form->atoms[i];
    form->factors[kept] = nearest_zero(form->factors[i], modulus);
    kept += form->factors[kept] != 0;
  }
  form->count = kept;
}

bool form_normalize_equation(LinearForm *form) {
  const int64_t divisor =
      form->count && form->factors[0] < 0 ? -form_divisor(form) : form_divisor(form);
  if (!divisor || form->constant % divisor)
    return !divisor && !form->constant;
  form->constant /= divisor;
  for (uint32_t i = 0; i < form->count; i++)
    form->factors[i] /= divisor;
  return true;
}
