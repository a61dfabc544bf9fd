// What can be known of halting without a state. It spares the interpreter a search, and tells the
// lift which `j` is an ordinary jump.
#include "vm/machines/sphinx/sphinx.h"

// The sweeps below may take quadratic time. Knowing nothing is always right.
enum { MAX_FORESEEN = 2048 };

// Outside the code, the program halts.
static const SphinxInsn *at(const Sphinx *image, int64_t index) {
  static const SphinxInsn outside = {.operation = SPHINX_halt, .doomed = true};
  return index >= 0 && (size_t)index < image->count ? &image->items[index] : &outside;
}

// A fault on a way that is only explored is still a fault, so it must be explored.
static bool may_fault(const Sphinx *image) {
  for (size_t i = 0; i < image->count; i++) {
    const SphinxInsn *insn = &image->items[i];
    if (insn->operation >= SPHINX_lws)
      return true;
    for (uint32_t k = 0; k < 3; k++) {
      const SphinxArgument argument = insn->arguments[k];
      if (argument.section &&
          !sphinx_holds(image, argument.section, argument.value, image->word_size))
        return true;
    }
  }
  return false;
}

static bool same(SphinxArgument left, SphinxArgument right) {
  return left.section == right.section && left.value == right.value;
}

// The outcomes of a comparison, one bit each, on which an instruction halts.
enum { LESS = 1, EQUAL = 2, GREATER = 4, ANY_OUTCOME = 7 };

static uint32_t halting_outcomes(SphinxOperation operation) {
  switch (operation) {
  case SPHINX_heq: return EQUAL;
  case SPHINX_hne: return LESS | GREATER;
  case SPHINX_hlt: return LESS;
  case SPHINX_hle: return LESS | EQUAL;
  case SPHINX_hgt: return GREATER;
  case SPHINX_hge: return GREATER | EQUAL;
  default: return ANY_OUTCOME;
  }
}

static bool never_both_halt(const SphinxInsn *left, const SphinxInsn *right) {
  const SphinxArgument *x = left->arguments;
  const SphinxArgument *y = right->arguments;
  const uint32_t first = halting_outcomes(left->operation);
  const uint32_t second = halting_outcomes(right->operation);
  const uint32_t mirrored = (second & EQUAL) | (second & LESS) << 2 | (second & GREATER) >> 2;
  return (same(x[0], y[0]) && same(x[1], y[1]) && !(first & second)) ||
         (same(x[0], y[1]) && same(x[1], y[0]) && !(first & mirrored));
}

static bool survives(const Sphinx *image, int64_t index) {
  const SphinxInsn *insn = at(image, index);
  const SphinxInsn *next = at(image, index + 1);
  if (insn->operation < SPHINX_j)
    return false;
  if (insn->operation != SPHINX_j || insn->arguments[0].section || next->survives)
    return next->survives;
  // Halt propagation: the two ways open with opposite halts, so one of them gets through.
  const int64_t target = insn->arguments[0].value;
  return at(image, target)->survives ||
         (never_both_halt(next, at(image, target)) && at(image, index + 2)->survives &&
          at(image, target + 1)->survives);
}

static bool doomed(const Sphinx *image, int64_t index) {
  const SphinxInsn *insn = at(image, index);
  if (insn->operation == SPHINX_j &&
      (insn->arguments[0].section || !at(image, insn->arguments[0].value)->doomed))
    return false;
  return insn->operation == SPHINX_halt || at(image, index + 1)->doomed;
}

size_t sphinx_find_end(const Sphinx *image) {
  // A last `j` is always taken, since the program halts after it.
  const SphinxInsn *last = at(image, (int64_t)image->count - 1);
  if (last->operation == SPHINX_j && !last->arguments[0].section &&
      at(image, last->arguments[0].value)->is_done)
    return image->count - 1;
  size_t loop = image->count;
  bool loops = false;
  while (loop > 0 && (image->items[loop - 1].operation == SPHINX_j ||
                      image->items[loop - 1].operation == SPHINX_halt))
    loops |= image->items[--loop].operation == SPHINX_j;
  if (!loops || loop == 0 || !image->items[loop - 1].is_done)
    return image->count;
  for (size_t i = 0; i < loop; i++)
    if (image->items[i].operation == SPHINX_j &&
        image->items[i].arguments[0].value >= (int64_t)loop &&
        image->items[i].arguments[0].value < (int64_t)image->count)
      return image->count;
  return loop - 1;
}

// Survival is assumed until refuted, since a loop may rest on itself; doom must be derived.
void sphinx_foresee(Sphinx *image) {
  if (image->count > MAX_FORESEEN || may_fault(image))
    return;
  for (size_t i = 0; i < image->count; i++)
    image->items[i].survives = true;
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = image->count; i-- > 0;) {
      SphinxInsn *insn = &image->items[i];
      const SphinxInsn before = *insn;
      insn->survives = survives(image, (int64_t)i);
      insn->doomed = doomed(image, (int64_t)i);
      changed |= insn->survives != before.survives || insn->doomed != before.doomed;
    }
  }
}
