#include "tests/support/unpruned.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum { TABLE_SIZE = 1 << 20, LOWEST_CELLS = 2 };

typedef LIST_OF(Insn) Alphabet;

static uint32_t list_operands(const Goal *goal, uint32_t kinds, Operand *operands) {
  const Machine *machine = goal->contract.machine;
  const Words *pool = &goal->space.constants;
  uint32_t count = 0;
  if (!kinds)
    operands[count++] = (Operand){0};
  for (Word number = 0; number < MAX_REGISTERS; number++) {
    const uint32_t here = space_registers(&goal->contract, &goal->space) >> number & 1 ? kinds : 0;
    if (here & OPERAND_REGISTER)
      operands[count++] = operand_register(number);
    if (here & OPERAND_INDIRECT)
      operands[count++] = (Operand){OPERAND_INDIRECT, number};
  }
  for (Word cell = 0; cell < LOWEST_CELLS && (kinds & OPERAND_DIRECT); cell++)
    operands[count++] = (Operand){OPERAND_DIRECT, machine->memory_first + cell};
  for (size_t i = 0; i < pool->count; i++) {
    if (kinds & OPERAND_IMMEDIATE)
      operands[count++] = operand_immediate(pool->items[i]);
    if ((kinds & OPERAND_DIRECT) && pool->items[i] >= machine->memory_first + LOWEST_CELLS &&
        pool->items[i] < machine->memory_end)
      operands[count++] = (Operand){OPERAND_DIRECT, pool->items[i]};
  }
  return count;
}

static void add_row(const Goal *goal, uint8_t row, uint32_t slots, Alphabet *alphabet) {
  const Machine *machine = goal->contract.machine;
  const Op *op = &machine->ops[row];
  const uint32_t memory = OPERAND_DIRECT | OPERAND_INDIRECT;
  Operand dsts[64];
  Operand as[64];
  Operand bs[64];
  const uint32_t dst_count =
      list_operands(goal, op->dst & (op->kind == OP_STORE ? memory : OPERAND_REGISTER), dsts);
  const uint32_t a_count =
      list_operands(goal, op->a & (op->kind == OP_LOAD ? memory : ~memory), as);
  const uint32_t b_count = list_operands(goal, op->b & ~memory, bs);
  const uint32_t targets = op_has_target(op) ? slots + 1 : 1;
  for (uint32_t i = 0; i < dst_count * a_count * b_count * targets; i++) {
    const Insn insn = {row, (uint16_t)(i % targets), dsts[i / targets / b_count / a_count],
                       as[i / targets / b_count % a_count], bs[i / targets % b_count]};
    const bool tied = insn.a.kind == insn.dst.kind && insn.a.value == insn.dst.value;
    const bool read_only =
        insn.dst.kind == OPERAND_REGISTER && insn.dst.value >= machine->writable_registers;
    if ((tied || !op->a_is_dst) && !read_only)
      LIST_PUSH(alphabet, insn);
  }
}

static Alphabet make_alphabet(const Goal *goal, uint32_t slots) {
  Alphabet alphabet = {0};
  for (uint32_t row = 0; row < goal->contract.machine->op_count; row++)
    if ((goal->space.ops >> row & 1) && !goal->contract.machine->ops[row].unsearched)
      add_row(goal, (uint8_t)row, slots, &alphabet);
  return alphabet;
}

static bool same_inputs(const Case *left, const Case *right) {
  return left->input.count == right->input.count &&
         !memcmp(left->input.items, right->input.items, left->input.count * sizeof(Word));
}

static bool hash_behaviour(const Goal *goal, const Program *program, Run *run, uint64_t *hash) {
  const Contract *contract = &goal->contract;
  const RunOptions options = {.step_limit = goal->space.steps};
  uint64_t before = 0;
  *hash = 0;
  for (size_t i = 0; i < goal->tests.count; i++) {
    const Case *test = &goal->tests.items[i];
    core_run(program, &test->start, &options, run);
    if (run->fault || run->left_traces || (contract->fragment && run->halted))
      return false;
    uint64_t here = XXH3_64bits(run->output.items, run->output.count * sizeof(int64_t));
    for (uint32_t number = 0; number < MAX_REGISTERS; number++) {
      if (contract->preserved >> number & 1) {
        if (run->registers[number] != test->start.registers[number])
          return false;
      } else if (contract->results >> number & 1) {
        here = XXH3_64bits_withSeed(&run->registers[number], sizeof(Word), here);
      }
    }
    if (i > 0 && here != before && same_inputs(test, test - 1))
      return false;
    before = here;
    *hash = XXH3_64bits_withSeed(&here, sizeof here, *hash);
  }
  return true;
}

static uint32_t uses_of(const Machine *machine, const Code *code) {
  uint32_t uses = 0;
  for (uint32_t i = 0; i < code->count; i++) {
    const Op *op = &machine->ops[code->at[i].op];
    uses |= op_has_target(op) && code->at[i].target <= i ? USES_LOOP : 0U;
    uses |= op->kind == OP_BRANCH || op->kind == OP_BRANCH_IF ? USES_BRANCH : 0U;
    uses |= op->kind == OP_PUSH || op->kind == OP_POP ? USES_STACK : 0U;
    uses |= op->kind == OP_LOAD || op->kind == OP_STORE ? USES_MEMORY : 0U;
    uses |= op->kind == OP_CALL || op->kind == OP_RETURN ? USES_CALL : 0U;
  }
  return uses;
}

// `places` holds indices into `all`, plus one.
static void record(Behaviours *all, uint32_t *places, uint64_t hash, const Program *program) {
  size_t place = hash % TABLE_SIZE;
  while (places[place] && all->items[places[place] - 1].hash != hash)
    place = (place + 1) % TABLE_SIZE;
  if (!places[place]) {
    if (all->count > TABLE_SIZE / 2)
      return;
    LIST_PUSH(all, ((ShortestBehaviour){.hash = hash, .length = UINT32_MAX}));
    places[place] = (uint32_t)all->count;
  }
  ShortestBehaviour *behaviour = &all->items[places[place] - 1];
  if (program->length < behaviour->length) {
    *behaviour =
        (ShortestBehaviour){hash, program->length, 0, UINT32_MAX, program->code.count, {{0}}};
    memcpy(behaviour->example, program->code.at, program->code.count * sizeof(Insn));
  }
  if (program->length == behaviour->length) {
    behaviour->programs++;
    behaviour->needs &= uses_of(program->machine, &program->code);
  }
}

typedef struct {
  const Goal *goal;
  uint32_t length;
  Alphabet alphabet;
  Code code;
  uint64_t programs, most_programs;
  // Without these the programs are only counted.
  Program *program;
  uint32_t *places;
  Behaviours all;
  Run run;
} UnprunedWalk;

static void walk_from(UnprunedWalk *walk, uint32_t slots) {
  const Machine *machine = walk->goal->contract.machine;
  Code *code = &walk->code;
  if (code_length(machine, code) + slots - code->count > walk->length)
    return;
  if (code->count < slots) {
    code->count++;
    for (size_t i = 0; i < walk->alphabet.count && walk->programs <= walk->most_programs; i++) {
      code->at[code->count - 1] = walk->alphabet.items[i];
      walk_from(walk, slots);
    }
    code->count--;
    return;
  }
  walk->programs++;
  if (!walk->program)
    return;
  uint64_t hash = 0;
  program_wrap(walk->program, machine, code);
  if (hash_behaviour(walk->goal, walk->program, &walk->run, &hash))
    record(&walk->all, walk->places, hash, walk->program);
}

static void walk_all(UnprunedWalk *walk) {
  for (uint32_t slots = 0; slots <= walk->length; slots++) {
    walk->alphabet = make_alphabet(walk->goal, slots);
    walk_from(walk, slots);
    free(walk->alphabet.items);
  }
}

uint32_t unpruned_reach(const Goal *goal, uint64_t most_programs) {
  for (uint32_t length = 1; length <= UNPRUNED_LONGEST; length++) {
    UnprunedWalk walk = {goal, length, .most_programs = most_programs};
    walk_all(&walk);
    if (walk.programs > most_programs)
      return length - 1;
  }
  return UNPRUNED_LONGEST;
}

Behaviours unpruned_behaviours(const Goal *goal, uint32_t length) {
  UnprunedWalk walk = {goal, length, .most_programs = UINT64_MAX,
                       .program = alloc_zeroed(1, sizeof(Program)),
                       .places = alloc_zeroed(TABLE_SIZE, sizeof(uint32_t))};
  walk_all(&walk);
  run_free(&walk.run);
  free(walk.program);
  free(walk.places);
  return walk.all;
}

void behaviour_code(const ShortestBehaviour *behaviour, Code *code) {
  code->count = behaviour->count;
  memcpy(code->at, behaviour->example, sizeof behaviour->example);
}

void unpruned_demand(Goal *goal, const Code *code) {
  const Contract *contract = &goal->contract;
  Program *program = alloc_zeroed(1, sizeof *program);
  program_wrap(program, contract->machine, code);
  Run run = {0};
  for (size_t i = 0; i < goal->tests.count; i++) {
    Case *test = &goal->tests.items[i];
    core_run(program, &test->start, NULL, &run);
    test->output.count = test->expected.count = 0;
    for (size_t k = 0; k < run.output.count; k++) {
      LIST_PUSH(&test->output, word_cut(run.output.items[k], contract->machine->bits));
      LIST_PUSH(&test->expected, test->output.items[k]);
    }
    for (uint32_t number = 0; number < MAX_REGISTERS; number++) {
      test->registers[number] = contract->results >> number & 1 ? run.registers[number] : 0;
      if ((contract->results & ~contract->preserved) >> number & 1)
        LIST_PUSH(&test->expected, run.registers[number]);
    }
  }
  run_free(&run);
  free(program);
}
