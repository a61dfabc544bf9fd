#include "search/flow/rules/values.h"

#include <stdlib.h>

// Two sequences that each repeat within LONGEST_ORBIT values are equal if this many of them are.
enum { LONGEST_ORBIT = 16, COMPARED_VALUES = 3 * LONGEST_ORBIT + 2 };

#define FAULTED UINT64_MAX

static bool is_x(Operand operand) {
  return operand.kind == OPERAND_REGISTER && operand.value == ROLE_X;
}

static Word operand_value(Operand operand, Word x) {
  return is_x(operand) ? x : operand.kind == OPERAND_IMMEDIATE ? operand.value : 0;
}

static uint32_t flags_of(Word value, uint32_t bits) {
  return (value ? 0U : FLAG_Z) | (value >> (bits - 1) ? FLAG_N : 0U);
}

// The result, with the live flags from bit 32 up.
static uint64_t effect_on(const Machine *machine, const SlotLimits *limits, const Insn *insn,
                          Word x) {
  const Op *op = &machine->ops[insn->op];
  const Word a = operand_value(insn->a, x);
  const Word b = operand_value(insn->b, x);
  if (prim_faults(op->prim, a, b, machine->bits))
    return FAULTED;
  const Word value = prim_apply(op->prim, a, b, machine->bits);
  const uint64_t flags =
      flags_of(value, machine->bits) | (carry_apply(op->carry, a, b, machine->bits) ? FLAG_C : 0U);
  return (flags & limits->flags) << 32 | value;
}

static bool has_short_orbit(const Machine *machine, const SlotLimits *limits, const Insn *insn) {
  Word values[LONGEST_ORBIT + 1] = {0};
  for (uint32_t i = 1; i <= LONGEST_ORBIT; i++) {
    const uint64_t effect = effect_on(machine, limits, insn, values[i - 1]);
    values[i] = (Word)effect;
    for (uint32_t k = 0; k < i; k++)
      if (effect == FAULTED || values[k] == values[i])
        return true;
  }
  return false;
}

// RULE_FLOW_ORBITS. A register that starts at zero and is only ever computed from itself goes
// through a fixed sequence, its *orbit*. Fillings with the same orbit are alike.
bool same_orbit(const Machine *machine, const SlotLimits *limits, const Insn *insn,
                const Insn *other) {
  uint64_t effect = 0;
  for (uint32_t i = 0; i < COMPARED_VALUES && effect != FAULTED; i++) {
    const Word x = (Word)effect;
    effect = effect_on(machine, limits, insn, x);
    if (effect != effect_on(machine, limits, other, x))
      return false;
  }
  return has_short_orbit(machine, limits, insn);
}

// One that stays at zero does nothing, and a flag that must vary has to do so along the orbit.
bool orbit_is_useless(const Machine *machine, const SlotLimits *limits, const Insn *insn) {
  const uint64_t first = effect_on(machine, limits, insn, 0);
  if (first == FAULTED || (limits->drops_idle && !limits->flags && !first))
    return true;
  uint64_t changes = 0;
  uint64_t effect = first;
  for (uint32_t i = 0; i < COMPARED_VALUES && effect != FAULTED; i++) {
    changes |= effect ^ first;
    effect = effect_on(machine, limits, insn, (Word)effect);
  }
  return (limits->varying & ~(changes >> 32)) && has_short_orbit(machine, limits, insn);
}

static uint64_t magnitude_of(Word word, uint32_t bits) {
  return (uint64_t)llabs(word_signed(word, bits));
}

// The bits from the lowest set one up, and those up to the highest.
static Word from_lowest(Word word, uint32_t bits) {
  return (word | -word) & word_mask(bits);
}

static Word up_to_highest(Word word) {
  return word ? UINT32_MAX >> __builtin_clz(word) : 0;
}

// A primitive that is not named here may give anything.
ResultRange range_of(const Machine *machine, const Insn *insn) {
  const uint32_t bits = machine->bits;
  const Prim prim = machine->ops[insn->op].prim;
  const bool first = is_x(insn->a);
  const bool second = is_x(insn->b);
  const Word c = operand_value(first ? insn->b : insn->a, 0);
  ResultRange range = {word_mask(bits), 0, UINT64_MAX, UINT64_MAX};
  if (!first && !second) {
    const Word b = operand_value(insn->b, 0);
    range.may_set = range.must_set =
        prim_faults(prim, c, b, bits) ? 0 : prim_apply(prim, c, b, bits);
  } else if (prim_compares(prim)) {
    range.may_set = 1;
  } else if (first && second) {
    // A square never has bit 1 set.
    range.may_set &= prim == PRIM_MUL ? ~UINT32_C(2) : prim == PRIM_ADD ? ~UINT32_C(1) : UINT32_MAX;
  } else if (prim == PRIM_AND) {
    range.may_set = c;
  } else if (prim == PRIM_OR) {
    range.must_set = c;
  } else if (prim == PRIM_MUL) {
    range.may_set = from_lowest(c, bits);
  } else if (prim_facts(prim).family == FAMILY_SHIFT && first) {
    range.may_set = prim_apply(prim, word_mask(bits), c, bits);
  } else if (prim_facts(prim).family == FAMILY_SHIFT) {
    range.may_set = prim == PRIM_SHL ? from_lowest(c, bits) : up_to_highest(c);
    range.count = bits + 1;
  } else if (prim == PRIM_REM) {
    range.magnitude = magnitude_of(c, bits) - (first && c);
    range.count = 2 * range.magnitude + 1;
  } else if (prim == PRIM_REM_UNSIGNED) {
    range.may_set = up_to_highest(c);
  }
  const uint64_t patterns = UINT64_C(1) << bit_count(range.may_set & ~range.must_set);
  range.count = patterns < range.count ? patterns : range.count;
  return range;
}

bool range_holds(const ResultRange *range, Word word, uint32_t bits) {
  return !(word & ~range->may_set) && !(range->must_set & ~word) &&
         magnitude_of(word, bits) <= range->magnitude;
}

// Finds the computations whose results the `readers` may get, directly or by way of the stack or
// memory, and adds to `origins` what else they may get. False if that could be anything.
static bool find_makers(const FlowPlan *plan, uint32_t readers, uint32_t *makers,
                        uint32_t *origins) {
  const Shape *shape = plan->shape;
  const FlowSetup *setup = shape->setup;
  const uint32_t *of = shape->of;
  uint32_t sources = 0;
  for (uint32_t before = 0; before != readers; readers |= sources & ~of[OP_COMPUTE]) {
    EACH_BIT(slot, readers & ~before)
      sources |= plan->sources[slot];
    before = readers;
  }
  *makers = sources & of[OP_COMPUTE];
  const Contract *contract = &setup->goal->contract;
  if ((sources & of[OP_READ]) || contract->inputs || contract->fragment)
    *origins |= FROM_INPUT;
  EACH_BIT(slot, readers & (of[OP_WRITE] | of[OP_PUSH] | of[OP_STORE]))
    if ((setup->rows[shape->kind[slot]] & setup->with_immediate) &&
        (!plan->reads[slot] || shape->kind[slot] == OP_STORE))
      *origins |= FROM_POOL;
  return !(sources & of[OP_CALL]) && !(contract->fragment && (sources & of[OP_LOAD]));
}

// RULE_FLOW_ANSWERS. An answer that is no copy of an input or a constant must be computed. If only
// one slot can do that, its range must hold all such answers. And if that slot has one operand,
// what makes the operand must have as many different results.
bool answers_limit_slots(const FlowPlan *plan, SlotLimits *limits) {
  const Shape *shape = plan->shape;
  uint32_t makers = 0;
  uint32_t origins = 0;
  if (!goal_uses(shape->setup->goal, RULE_FLOW_ANSWERS) ||
      !find_makers(plan, shape->of[OP_WRITE] | bit(shape->count), &makers, &origins))
    return true;
  const uint32_t count = (uint32_t)shape->setup->computed_answers[origins].count;
  uint32_t done = 0;
  // Each slot on the way may also get a zero, and so give one more result.
  for (uint32_t needed = count; needed && bit_count(makers) < 2 && !(makers & done); needed--) {
    if (!makers)
      return false;
    const uint32_t slot = first_bit(makers);
    if (limits[slot].reads > 1)
      break;
    limits[slot].gives = (uint8_t)(done ? 0 : 1 + origins);
    limits[slot].least_results = (uint8_t)(needed < UINT8_MAX ? needed : UINT8_MAX);
    done |= makers;
    uint32_t others = 0;
    if (!find_makers(plan, bit(slot), &makers, &others) || others)
      break;
  }
  return true;
}

// The slot from which alone control comes to this one, or NO_SLOT.
static uint32_t only_way_to(const Shape *shape, uint32_t slot) {
  uint32_t from = 0;
  for (uint32_t other = 0; other < shape->count; other++)
    from |= shape->next[other] & bit(slot) ? bit(other) : 0;
  return slot && bit_count(from) == 1 ? first_bit(from) : NO_SLOT;
}

void answers_find_guard(const FlowPlan *plan, AnswerGuard *guard) {
  const Shape *shape = plan->shape;
  const FlowSetup *setup = shape->setup;
  const uint32_t writes = shape->of[OP_WRITE];
  *guard = (AnswerGuard){.setter = NO_SLOT, .branch = NO_SLOT};
  if (bit_count(writes) + bit_count(setup->goal->contract.results) != 1 ||
      !goal_uses(setup->goal, RULE_FLOW_ANSWERS))
    return;
  uint32_t slot = writes ? first_bit(writes) : shape->count;
  const uint32_t answer = writes ? plan->reads[slot] : plan->results;
  for (uint32_t i = 0, from = 0; i < shape->count && answer; i++, slot = from) {
    if ((from = only_way_to(shape, slot)) == NO_SLOT)
      return;
    const bool makes = (plan->values & bit(from)) && bit(plan->dst[from]) == answer;
    if (guard->branch != NO_SLOT && plan->sources[guard->branch] == bit(from) &&
        shape->kind[from] == OP_COMPUTE && (makes || plan->reads[from] == answer)) {
      guard->setter = from;
      guard->makes_answer = makes;
      return;
    }
    if (makes)
      return;
    if (guard->branch == NO_SLOT && shape->kind[from] == OP_BRANCH &&
        bit_count(shape->next[from]) > 1) {
      guard->branch = from;
      guard->jumps = slot == shape->target[from];
    }
  }
}

// RULE_FLOW_ANSWERS. Every answer must give flags that let the guard's branch lead to it.
bool answers_limit_flags(const FlowPlan *plan, const AnswerGuard *guard, SlotLimits *limits) {
  if (guard->setter == NO_SLOT)
    return true;
  const FlowSetup *setup = plan->shape->setup;
  const Op *op = &setup->machine->ops[first_bit(plan->flags->rows[guard->branch])];
  const uint32_t read = plan->flags->read[guard->branch];
  const uint8_t barred = (uint8_t)(guard->jumps ? ~op->condition : op->condition);
  const bool is_decided = !(read & ~(uint32_t)plan->flags->written[guard->setter]);
  limits[guard->setter].barred_flags = is_decided && !guard->makes_answer ? barred : 0;
  return !is_decided || !guard->makes_answer || (read & FLAG_C) || !(barred & setup->answer_flags);
}

bool answers_allow(const FlowSetup *setup, const SlotLimits *limits, const Insn *insn) {
  const Words *answers = &setup->answers;
  for (size_t i = 0; limits->barred_flags && i < answers->count; i++) {
    const uint64_t effect = effect_on(setup->machine, limits, insn, answers->items[i]);
    if (effect == FAULTED || (limits->barred_flags >> (effect >> 32) & 1))
      return false;
  }
  if (!limits->least_results)
    return true;
  const ResultRange range = range_of(setup->machine, insn);
  answers = &setup->computed_answers[limits->gives ? limits->gives - 1 : 0];
  for (size_t i = 0; limits->gives && i < answers->count; i++)
    if (!range_holds(&range, answers->items[i], setup->machine->bits))
      return false;
  return range.count >= limits->least_results;
}

static bool is_among(const Word *words, size_t count, Word word) {
  for (size_t i = 0; i < count; i++)
    if (words[i] == word)
      return true;
  return false;
}

static void note_answer(FlowSetup *setup, const Start *start, Word answer) {
  if (setup->answers.count < MOST_ANSWERS)
    words_add_new(&setup->answers, answer);
  setup->answer_flags |= bit(flags_of(answer, setup->machine->bits));
  const bool is_input = is_among(start->stream, start->stream_count, answer) ||
                        is_among(start->registers, MAX_REGISTERS, answer);
  const uint32_t copies =
      (is_input ? FROM_INPUT : 0U) |
      (is_among(setup->constants, setup->constant_count, answer) ? FROM_POOL : 0U);
  for (uint32_t origins = 0; origins < ORIGIN_SETS; origins++)
    if (answer && !(origins & copies) && setup->computed_answers[origins].count < MOST_ANSWERS)
      words_add_new(&setup->computed_answers[origins], answer);
}

void setup_add_answers(FlowSetup *setup, const Cases *tests) {
  const Contract *contract = &setup->goal->contract;
  for (const Case *test = tests->items; test < tests->items + tests->count; test++) {
    for (size_t i = 0; i < test->output.count && i < ANSWERS_EACH; i++)
      note_answer(setup, &test->start, test->output.items[i]);
    EACH_BIT(number, contract->results & ~(uint32_t)contract->preserved)
      note_answer(setup, &test->start, test->registers[number]);
  }
}
