#include "tests/support/random_goal.h"

#include "base/alloc.h"
#include "tests/support/random_code.h"

#include <string.h>

enum { INPUTS = 7, FRAGMENT_VARIANTS = 4, STEPS = 48 };

static bool one_in(Random *random, uint32_t odds) {
  return random_below(random, odds) == 0;
}

static void allow(Random *random, Goal *goal, OpKind kind, uint32_t tries) {
  const Machine *machine = goal->contract.machine;
  uint32_t rows[64];
  uint32_t count = 0;
  for (uint32_t row = 0; row < machine->op_count; row++) {
    const Op *op = &machine->ops[row];
    if (op->kind == kind && !op->unsearched)
      rows[count++] = row;
    // Loops mostly need something that counts.
    if (op->kind == kind && !op->unsearched && (op->prim == PRIM_SUB || op->prim == PRIM_ADD))
      rows[count++] = row;
  }
  for (uint32_t i = 0; count && i < tries; i++)
    goal->space.ops |= UINT64_C(1) << rows[random_below(random, count)];
}

// Where only comparisons write flags, a branch needs one of them.
static void allow_flags(Random *random, Goal *goal) {
  const Machine *machine = goal->contract.machine;
  uint64_t writers = 0;
  for (uint32_t row = 0; row < machine->op_count; row++)
    writers |= (uint64_t)(machine->ops[row].flags != 0) << row;
  while (writers && !(goal->space.ops & writers))
    goal->space.ops |= writers & UINT64_C(1) << random_below(random, machine->op_count);
}

static void choose_ops(Random *random, Goal *goal, Theme theme, bool reads, bool writes) {
  const bool jumps = theme == THEME_BRANCHES || theme == THEME_STREAM ||
                     (theme != THEME_STRAIGHT && one_in(random, 2));
  // Where jumps are dear, only a space without computations can be enumerated far enough for one.
  if (!jumps || !goal->contract.machine->jump_length)
    allow(random, goal, OP_COMPUTE, (theme == THEME_STRAIGHT ? 2 : 1) + random_below(random, 2));
  if (jumps)
    allow_flags(random, goal);
  allow(random, goal, OP_READ, reads);
  allow(random, goal, OP_WRITE, writes);
  allow(random, goal, OP_HALT, goal->contract.machine->on_off_end || one_in(random, 3));
  allow(random, goal, OP_BRANCH, jumps ? 1 + random_below(random, 2) : 0);
  allow(random, goal, OP_BRANCH_IF, jumps ? 1 + random_below(random, 2) : 0);
  allow(random, goal, OP_JUMP, jumps && !one_in(random, 3));
  allow(random, goal, OP_PUSH, theme == THEME_STACK || (theme == THEME_CALLS && one_in(random, 2)));
  allow(random, goal, OP_POP, theme == THEME_STACK || (theme == THEME_CALLS && one_in(random, 2)));
  allow(random, goal, OP_LOAD, theme == THEME_MEMORY);
  allow(random, goal, OP_STORE, theme == THEME_MEMORY);
  allow(random, goal, OP_CALL, theme == THEME_CALLS && !one_in(random, 4));
  allow(random, goal, OP_RETURN, theme == THEME_CALLS && !one_in(random, 4));
  allow(random, goal, OP_NOP, theme == THEME_CALLS && one_in(random, 2));
}

static bool has_kind(const Machine *machine, OpKind kind) {
  for (uint32_t row = 0; row < machine->op_count; row++)
    if (machine->ops[row].kind == kind && !machine->ops[row].unsearched)
      return true;
  return false;
}

// Mostly small, so that loops end within the step limit.
static Word input_word(Random *random, const Machine *machine) {
  return one_in(random, 8) ? random_word(random, machine) : random_below(random, 7);
}

static void add_variants(Random *random, Goal *goal, const Words *input, size_t stream_count) {
  const Contract *contract = &goal->contract;
  for (uint32_t variant = 0; variant < (contract->fragment ? FRAGMENT_VARIANTS : 1); variant++) {
    Case test = {.input = {alloc_copy(input->items, input->count, sizeof(Word)), input->count,
                           input->count}};
    if (contract->fragment) {
      test.start = random_start(random, contract->machine, true, NULL, 0);
      test.start.flags = (uint8_t)(variant ? 1U << (variant - 1) : 0);
      if (variant == 0)
        memset(test.start.registers, 0, sizeof test.start.registers);
    }
    test.start.stream = alloc_copy(input->items, stream_count, sizeof(Word));
    test.start.stream_count = (uint32_t)stream_count;
    size_t next = stream_count;
    for (uint32_t number = 0; number < MAX_REGISTERS; number++)
      if (contract->inputs >> number & 1)
        test.start.registers[number] = input->items[next++];
    LIST_PUSH(&goal->tests, test);
  }
}

static void add_starts(Random *random, Goal *goal, Theme theme, bool reads) {
  const uint32_t fixed = reads ? 1 + random_below(random, 2) : 0;
  const bool counted = one_in(random, 2);
  for (uint32_t i = 0; i < INPUTS; i++) {
    Word values[8];
    const uint32_t stream_count = reads && theme == THEME_STREAM ? 1 + i % 4 : fixed;
    Words input = {values, stream_count + (size_t)__builtin_popcount(goal->contract.inputs), 8};
    for (size_t k = 0; k < input.count; k++)
      values[k] = input_word(random, goal->contract.machine);
    // A stream either starts with its length or ends with a zero.
    for (uint32_t k = 0; theme == THEME_STREAM && k < stream_count; k++)
      values[k] = counted                ? (k ? values[k] : stream_count - 1)
                  : k + 1 < stream_count ? values[k] | 1
                                         : 0;
    add_variants(random, goal, &input, stream_count);
  }
}

Goal random_goal(Random *random, const Machine *machine, Theme theme) {
  Goal goal = {.contract.machine = machine,
               .space = {.registers = 1 + random_below(random, 2), .steps = STEPS},
               .tests_are_all = true,
               .memory_limit = 64 << 20,
               .threads = 1};
  Contract *contract = &goal.contract;
  const bool reads = has_kind(machine, OP_READ) && (theme == THEME_STREAM || one_in(random, 4));
  const bool writes = has_kind(machine, OP_WRITE) && one_in(random, 2);
  const bool own_inputs = machine->writable_registers < machine->register_count;
  if (!reads)
    contract->inputs = (uint16_t)((one_in(random, 4) ? 3U : 1U) << machine->first_input_register);
  if (!writes || (!own_inputs && one_in(random, 6)))
    contract->results = one_in(random, 4) ? 2 : 1;
  contract->fragment = !own_inputs && !reads && one_in(random, machine->on_off_end ? 2 : 4);
  if (contract->fragment && one_in(random, 3))
    contract->preserved = (uint16_t)(3U & ~(uint32_t)contract->results);
  contract->results |= contract->preserved;
  goal.space.registers += one_in(random, 5);
  // Rows that take any operand anywhere leave room for a branch only with one register.
  if (machine->bits == 32 && theme == THEME_BRANCHES && (contract->inputs | contract->results) == 1)
    goal.space.registers = 1;
  const int64_t constants[] = {1, 1, 1, 0, -1, 2, 3, 15};
  for (uint32_t count = one_in(random, 5) ? 0 : 1 + one_in(random, 5); count > 0; count--) {
    const Word word = word_cut(constants[random_below(random, COUNT_OF(constants))], machine->bits);
    if (!goal.space.constants.count || goal.space.constants.items[0] != word)
      LIST_PUSH(&goal.space.constants, word);
  }
  choose_ops(random, &goal, theme, reads, writes);
  add_starts(random, &goal, theme, reads);
  return goal;
}
