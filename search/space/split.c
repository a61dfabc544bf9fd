#include "search/space/split.h"

#include "base/alloc.h"
#include "base/invariant.h"

#include <string.h>

enum { TESTS_COMPARED = 160 };

static bool row_allowed(const Goal *goal, uint32_t row) {
  return space_allows(goal->contract.machine, &goal->space, row);
}

bool row_computes(const Goal *goal, uint32_t row) {
  const Op *op = &goal->contract.machine->ops[row];
  return row_allowed(goal, row) && op->kind == OP_COMPUTE && (op->dst & OPERAND_REGISTER);
}

static int32_t find_row(const Goal *goal, OpKind kind, uint32_t dst, uint32_t a) {
  const Machine *machine = goal->contract.machine;
  for (uint32_t row = 0; row < machine->op_count; row++) {
    const Op *op = &machine->ops[row];
    if (row_allowed(goal, row) && op->kind == kind && !op->extra_length && (op->dst & dst) == dst &&
        (op->a & a) == a)
      return (int32_t)row;
  }
  return NO_ROW;
}

// Steps, reads and writes must each cost one instruction, and a faulting step must be fatal.
static bool table_is_plain(const Goal *goal) {
  const Machine *machine = goal->contract.machine;
  for (uint32_t row = 0; row < machine->op_count; row++) {
    const Op *op = &machine->ops[row];
    const bool computes = row_computes(goal, row);
    const bool other = op->kind == OP_READ || op->kind == OP_WRITE || op->kind == OP_HALT;
    if (op->extra_length && (computes || (other && row_allowed(goal, row))))
      return false;
    if (computes && prim_divides(op->prim) && !machine->on_zero_divisor)
      return false;
  }
  return true;
}

static bool has_two_address_row(const Goal *goal) {
  for (uint32_t row = 0; row < goal->contract.machine->op_count; row++)
    if (row_computes(goal, row) && goal->contract.machine->ops[row].a_is_dst)
      return true;
  return false;
}

static void choose_registers(Split *split) {
  const Contract *contract = &split->goal->contract;
  const uint32_t writable = (1U << split->machine->writable_registers) - 1;
  const uint32_t named = space_registers(contract, &split->goal->space);
  split->writable = (uint16_t)(named & writable & ~(uint32_t)contract->preserved);
  split->blank = (uint16_t)(named & ~(uint32_t)contract->inputs);
  split->has_zero = split->blank && !contract->fragment;
  split->outputs = split->writes;
  for (uint8_t r = 0; r < split->machine->register_count; r++) {
    if (contract->inputs >> r & 1)
      split->input_register[split->register_inputs++] = r;
    if ((contract->results & ~contract->preserved) >> r & 1)
      split->result_register[split->outputs++] = r;
  }
}

// Take any right program, put an input in place of every unknown register that it reads, and drop
// its copies and repeats. What is left is a graph of no more steps. In a roomy split that graph is
// a program as it stands: nothing overwrites an operand, the last step can go straight to the one
// result register, and the values alive after each step fit the registers.
static bool is_roomy(const Split *split) {
  const Goal *goal = split->goal;
  if (goal->all || split->steps < 2 || has_two_address_row(goal) ||
      (goal->contract.fragment && !split->leaves) ||
      (split->outputs > 1 && split->outputs > split->writes))
    return false;
  const uint32_t room = count_bits(split->writable);
  const uint32_t held =
      count_bits(goal->contract.inputs & split->writable) + split->reads + split->has_zero;
  for (uint32_t done = 1; done <= split->steps; done++) {
    const uint32_t left = split->steps - done;
    const uint32_t wanted = split->outputs == 1 ? left + 1 : 2 * left + split->outputs;
    if (held + done > room && wanted > room)
      return false;
  }
  return held <= room;
}

bool split_case(const Split *split, const Case *test, GraphCase *reduced) {
  if (test->start.stream_count < split->reads || test->output.count != split->writes)
    return false;
  for (uint32_t i = 0; i < split->register_inputs; i++)
    reduced->leaf[i] = test->start.registers[split->input_register[i]];
  for (uint32_t i = 0; i < split->reads; i++)
    reduced->leaf[split->register_inputs + i] = test->start.stream[i];
  // A right program is also right when all the unknown registers are equal.
  if (split->has_junk)
    reduced->leaf[split->leaves - 1] = test->start.registers[lowest_bit(split->blank)];
  for (uint32_t i = 0; i < split->outputs; i++)
    reduced->output[i] =
        i < split->writes ? test->output.items[i] : test->registers[split->result_register[i]];
  return true;
}

// RULE_NEEDED_INPUTS. Two tests with different answers must differ in a leaf that the program uses.
// So if they differ in none there is no program, and if they differ in one, that leaf is used.
static bool find_needed_inputs(Split *split) {
  const Cases *tests = &split->goal->tests;
  const size_t count = tests->count < TESTS_COMPARED ? tests->count : TESTS_COMPARED;
  GraphCase cases[TESTS_COMPARED];
  for (size_t i = 0; i < count; i++) {
    // Of many tests take both ends: those that were made for this purpose come last.
    const size_t index = i < count / 2 ? i : tests->count - count + i;
    if (!split_case(split, &tests->items[index], &cases[i]))
      return false;
    for (size_t j = 0; j < i; j++) {
      uint32_t differing = 0;
      for (uint32_t leaf = 0; leaf < split->leaves - split->has_junk; leaf++)
        differing |= (uint32_t)(cases[i].leaf[leaf] != cases[j].leaf[leaf]) << leaf;
      if ((differing & (differing - 1)) || (differing & split->must_use) ||
          !memcmp(cases[i].output, cases[j].output, split->outputs * sizeof(Word)))
        continue;
      if (!differing)
        return false;
      split->must_use |= differing;
    }
  }
  return true;
}

bool split_is_refuted(const Split *split, const Case *counterexample) {
  const Cases *tests = &split->goal->tests;
  GraphCase reduced;
  if (!split_case(split, counterexample, &reduced))
    return true;
  for (size_t i = 0; i < tests->count && i < TESTS_COMPARED; i++) {
    GraphCase other;
    if (split_case(split, &tests->items[i], &other) &&
        !memcmp(reduced.leaf, other.leaf, (split->leaves - split->has_junk) * sizeof(Word)) &&
        memcmp(reduced.output, other.output, split->outputs * sizeof(Word)) != 0)
      return true;
  }
  return false;
}

static void add_split(Split split, Splits *splits) {
  const Contract *contract = &split.goal->contract;
  split.leaves = split.register_inputs + split.reads;
  if (split.steps > MAX_STEPS || split.leaves + 1 + split.steps > MOST_VALUES) {
    splits->complete = false;
    return;
  }
  // A last read that nothing uses could be left out.
  if (split.reads)
    split.must_use = 1U << (split.leaves - 1);
  split.roomy = is_roomy(&split);
  split.has_junk = !split.roomy && contract->fragment && split.blank;
  split.leaves += split.has_junk;
  if (goal_uses(split.goal, RULE_NEEDED_INPUTS) && !find_needed_inputs(&split))
    return;
  // Short of room, a program might change a preserved register, use it and change it back.
  const uint32_t changes = split.steps + split.reads;
  const uint32_t borrowed = contract->preserved & (contract->inputs | split.blank);
  splits->complete &= split.roomy || !borrowed || changes < (split.writes ? 2 : 3);
  splits->complete &=
      split.goal->space.constants.count <= MAX_POOL || split.goal->space.any_constants;
  INVARIANT(splits->count < COUNT_OF(splits->items));
  splits->items[splits->count++] = split;
}

void splits_for_length(const Goal *goal, uint32_t length, Splits *splits) {
  const Machine *machine = goal->contract.machine;
  const Cases *tests = &goal->tests;
  Split split = {.goal = goal,
                 .machine = machine,
                 .writes = (uint32_t)tests->items[0].output.count,
                 .read_row = find_row(goal, OP_READ, OPERAND_REGISTER, 0),
                 .write_row = find_row(goal, OP_WRITE, 0, OPERAND_REGISTER),
                 .write_immediate_row = find_row(goal, OP_WRITE, 0, OPERAND_IMMEDIATE),
                 .halt_row = NO_ROW};
  splits->count = 0;
  splits->complete = true;
  uint32_t most_reads = split.read_row == NO_ROW ? 0 : MAX_CODE;
  for (size_t i = 0; i < tests->count; i++) {
    if (tests->items[i].output.count != split.writes)
      return;
    if (tests->items[i].start.stream_count < most_reads)
      most_reads = tests->items[i].start.stream_count;
  }
  const bool halts = !goal->contract.fragment && machine->on_off_end;
  const uint32_t fixed = split.writes + halts;
  if (length < fixed)
    return;
  splits->complete = table_is_plain(goal) && split.writes + MAX_REGISTERS <= MAX_OUTPUTS;
  if (halts)
    split.halt_row = find_row(goal, OP_HALT, 0, 0);
  if (!splits->complete || (halts && split.halt_row == NO_ROW) || length > goal->space.steps)
    return;
  choose_registers(&split);
  if (most_reads > length - fixed)
    most_reads = length - fixed;
  for (uint32_t unread = 0; unread <= most_reads; unread++) {
    split.reads = most_reads - unread;
    split.steps = length - fixed - split.reads;
    add_split(split, splits);
  }
}

bool straight_covers(const Goal *goal, uint32_t length) {
  Splits splits;
  splits_for_length(goal, length, &splits);
  return splits.complete;
}
