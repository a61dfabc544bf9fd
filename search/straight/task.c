// Splits a length into reads, steps, writes and a halt, and decides where the engine is complete.
#include "search/straight/task.h"

#include <string.h>

enum { TESTS_COMPARED = 160 };

static bool row_allowed(const Goal *goal, uint32_t row) {
  return (goal->space.ops >> row & 1) && !goal->contract.machine->ops[row].unsearched;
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

static void choose_registers(Task *task) {
  const Contract *contract = &task->goal->contract;
  const uint32_t writable = (1U << task->machine->writable_registers) - 1;
  uint32_t named = contract->inputs | contract->results;
  for (uint32_t r = 0; r < task->machine->writable_registers; r++)
    if (count_bits(named & writable) < task->goal->space.registers)
      named |= 1U << r;
  task->writable = (uint16_t)(named & writable & ~(uint32_t)contract->preserved);
  task->blank = (uint16_t)(named & ~(uint32_t)contract->inputs);
  task->has_zero = task->blank && !contract->fragment;
  task->outputs = task->writes;
  for (uint8_t r = 0; r < task->machine->register_count; r++) {
    if (contract->inputs >> r & 1)
      task->input_register[task->register_inputs++] = r;
    if ((contract->results & ~contract->preserved) >> r & 1)
      task->result_register[task->outputs++] = r;
  }
}

// Take any right program, put an input in place of every unknown register that it reads, and drop
// its copies and repeats. What is left is a graph of no more steps. In a roomy task that graph is a
// program as it stands: nothing overwrites an operand, the last step can go straight to the one
// result register, and the values alive after each step fit the registers.
static bool is_roomy(const Task *task) {
  const Goal *goal = task->goal;
  if (goal->all || task->steps < 2 || has_two_address_row(goal) ||
      (goal->contract.fragment && !task->leaves) ||
      (task->outputs > 1 && task->outputs > task->writes))
    return false;
  const uint32_t room = count_bits(task->writable);
  const uint32_t held =
      count_bits(goal->contract.inputs & task->writable) + task->reads + task->has_zero;
  for (uint32_t done = 1; done <= task->steps; done++) {
    const uint32_t left = task->steps - done;
    const uint32_t wanted = task->outputs == 1 ? left + 1 : 2 * left + task->outputs;
    if (held + done > room && wanted > room)
      return false;
  }
  return held <= room;
}

bool task_example(const Task *task, const Case *test, Example *example) {
  if (test->start.stream_count < task->reads || test->output.count != task->writes)
    return false;
  for (uint32_t i = 0; i < task->register_inputs; i++)
    example->leaf[i] = test->start.registers[task->input_register[i]];
  for (uint32_t i = 0; i < task->reads; i++)
    example->leaf[task->register_inputs + i] = test->start.stream[i];
  // A right program is also right when all the unknown registers are equal.
  if (task->has_junk)
    example->leaf[task->leaves - 1] = test->start.registers[lowest_bit(task->blank)];
  for (uint32_t i = 0; i < task->outputs; i++)
    example->output[i] =
        i < task->writes ? test->output.items[i] : test->registers[task->result_register[i]];
  return true;
}

// RULE_NEEDED_INPUTS. Two tests with different answers must differ in a leaf that the program uses.
// So if they differ in none there is no program, and if they differ in one, that leaf is used.
static bool find_needed_inputs(Task *task) {
  const Cases *tests = &task->goal->tests;
  const size_t count = tests->count < TESTS_COMPARED ? tests->count : TESTS_COMPARED;
  Example examples[TESTS_COMPARED];
  for (size_t i = 0; i < count; i++) {
    // Of many tests take both ends: those that were made for this purpose come last.
    const size_t index = i < count / 2 ? i : tests->count - count + i;
    if (!task_example(task, &tests->items[index], &examples[i]))
      return false;
    for (size_t j = 0; j < i; j++) {
      uint32_t differing = 0;
      for (uint32_t leaf = 0; leaf < task->leaves - task->has_junk; leaf++)
        differing |= (uint32_t)(examples[i].leaf[leaf] != examples[j].leaf[leaf]) << leaf;
      if ((differing & (differing - 1)) || (differing & task->must_use) ||
          !memcmp(examples[i].output, examples[j].output, task->outputs * sizeof(Word)))
        continue;
      if (!differing)
        return false;
      task->must_use |= differing;
    }
  }
  return true;
}

bool task_is_refuted(const Task *task, const Case *counterexample) {
  const Cases *tests = &task->goal->tests;
  Example example;
  if (!task_example(task, counterexample, &example))
    return true;
  for (size_t i = 0; i < tests->count && i < TESTS_COMPARED; i++) {
    Example other;
    if (task_example(task, &tests->items[i], &other) &&
        !memcmp(example.leaf, other.leaf, (task->leaves - task->has_junk) * sizeof(Word)) &&
        memcmp(example.output, other.output, task->outputs * sizeof(Word)) != 0)
      return true;
  }
  return false;
}

static void add_task(Task task, Tasks *tasks) {
  const Contract *contract = &task.goal->contract;
  task.leaves = task.register_inputs + task.reads;
  if (task.steps > MAX_STEPS || task.leaves + 1 + task.steps > MOST_VALUES) {
    tasks->complete = false;
    return;
  }
  // A last read that nothing uses could be left out.
  if (task.reads)
    task.must_use = 1U << (task.leaves - 1);
  task.roomy = is_roomy(&task);
  task.has_junk = !task.roomy && contract->fragment && task.blank;
  task.leaves += task.has_junk;
  if (goal_uses(task.goal, RULE_NEEDED_INPUTS) && !find_needed_inputs(&task))
    return;
  // Short of room, a program might change a preserved register, use it and change it back.
  const uint32_t changes = task.steps + task.reads;
  tasks->complete &= task.roomy || !contract->preserved || changes < (task.writes ? 2 : 3);
  tasks->complete &= task.goal->space.constants.count <= MAX_POOL || task.goal->space.any_constants;

  tasks->items[tasks->count++] = task;
}

void tasks_for_length(const Goal *goal, uint32_t length, Tasks *tasks) {
  const Machine *machine = goal->contract.machine;
  const Cases *tests = &goal->tests;
  Task task = {.goal = goal,
               .machine = machine,
               .writes = (uint32_t)tests->items[0].output.count,
               .read_row = find_row(goal, OP_READ, OPERAND_REGISTER, 0),
               .write_row = find_row(goal, OP_WRITE, 0, OPERAND_REGISTER),
               .write_immediate_row = find_row(goal, OP_WRITE, 0, OPERAND_IMMEDIATE),
               .halt_row = NO_ROW};
  tasks->count = 0;
  tasks->complete = true;
  uint32_t most_reads = task.read_row == NO_ROW ? 0 : MAX_CODE;
  for (size_t i = 0; i < tests->count; i++) {
    if (tests->items[i].output.count != task.writes)
      return;
    if (tests->items[i].start.stream_count < most_reads)
      most_reads = tests->items[i].start.stream_count;
  }
  const bool halts = !goal->contract.fragment && machine->on_off_end;
  const uint32_t fixed = task.writes + halts;
  if (length < fixed)
    return;
  tasks->complete = table_is_plain(goal) && task.writes + MAX_REGISTERS <= MAX_OUTPUTS;
  if (halts)
    task.halt_row = find_row(goal, OP_HALT, 0, 0);
  if (!tasks->complete || (halts && task.halt_row == NO_ROW) || length > goal->space.steps)
    return;
  choose_registers(&task);
  if (most_reads > length - fixed)
    most_reads = length - fixed;
  for (uint32_t unread = 0; unread <= most_reads; unread++) {
    task.reads = most_reads - unread;
    task.steps = length - fixed - task.reads;
    add_task(task, tasks);
  }
}
