#include "tests/support/planted.h"

#include "base/alloc.h"
#include "search/driver/agenda.h"
#include "tests/support/random_code.h"

#include <stdlib.h>

enum { CASE_COUNT = 48, MOST_INPUTS = 2 };

typedef struct {
  Random *random;
  const Machine *machine;
  PlantedProblem *planted;
  uint32_t usable;  // registers that may be written
  uint32_t defined; // registers that may be read
  uint32_t fresh;   // registers whose value nothing has used
  uint32_t written;
  uint32_t reads;
} Planter;

static uint32_t random_member(Random *random, uint64_t set) {
  for (uint32_t skip = random_below(random, (uint32_t)__builtin_popcountll(set)); skip; skip--)
    set &= set - 1;
  return (uint32_t)__builtin_ctzll(set);
}

static uint64_t rows_of(const Machine *machine, OpKind kind) {
  uint64_t rows = 0;
  for (uint32_t row = 0; row < machine->op_count; row++) {
    const Op *op = &machine->ops[row];
    if (op->kind == kind && !op->unsearched && (kind != OP_COMPUTE || op->dst & OPERAND_REGISTER))
      rows |= UINT64_C(1) << row;
  }
  return rows;
}

// Unused values are preferred, so that few of the instructions are dead.
static Operand plant_register(Planter *planter, uint32_t allowed) {
  const uint32_t fresh = planter->fresh & allowed;
  const bool use_fresh = fresh && random_below(planter->random, 5);
  const uint32_t r = random_member(planter->random, use_fresh ? fresh : planter->defined & allowed);
  planter->fresh &= ~(1U << r);
  return operand_register(r);
}

static Operand plant_operand(Planter *planter, uint32_t kinds) {
  const Words *pool = &planter->planted->goal.space.constants;
  if (!kinds)
    return (Operand){0};
  if (!(kinds & OPERAND_IMMEDIATE) ||
      (kinds & OPERAND_REGISTER && random_below(planter->random, 3)))
    return plant_register(planter, UINT32_MAX);
  return operand_immediate(pool->count
                               ? pool->items[random_below(planter->random, (uint32_t)pool->count)]
                               : random_word(planter->random, planter->machine));
}

static void plant_insn(Planter *planter, uint32_t row) {
  const Op *op = &planter->machine->ops[row];
  Insn insn = {.op = (uint8_t)row};
  if (op->a_is_dst && !(planter->defined & planter->usable))
    return;
  if (op->kind == OP_WRITE || op->a_is_dst)
    insn.a = plant_register(planter, op->a_is_dst ? planter->usable : UINT32_MAX);
  else
    insn.a = plant_operand(planter, op->a);
  insn.b = plant_operand(planter, op->b);
  if (op->dst) {
    const uint32_t spare = planter->usable & ~planter->fresh;
    insn.dst =
        op->a_is_dst
            ? insn.a
            : operand_register(random_member(planter->random, spare ? spare : planter->usable));
    planter->defined |= 1U << insn.dst.value;
    planter->fresh |= 1U << insn.dst.value;
    planter->written |= 1U << insn.dst.value;
  }
  planter->planted->code.at[planter->planted->code.count++] = insn;
}

static void plant_inputs(Planter *planter, bool on_stream) {
  const Machine *machine = planter->machine;
  Contract *contract = &planter->planted->goal.contract;
  const uint32_t count = 1 + random_below(planter->random, MOST_INPUTS);
  for (uint32_t i = 0; i < count; i++) {
    if (on_stream)
      plant_insn(planter, random_member(planter->random, rows_of(machine, OP_READ)));
    else
      contract->inputs |= (uint16_t)(1U << (machine->first_input_register + i));
  }
  planter->reads = on_stream ? count : 0;
  planter->defined |= contract->inputs;
  planter->fresh |= contract->inputs;
}

static void plant_outputs(Planter *planter, bool on_stream) {
  Contract *contract = &planter->planted->goal.contract;
  for (uint32_t left = random_below(planter->random, 4) ? 1 : 2; left; left--) {
    if (on_stream)
      plant_insn(planter, random_member(planter->random, rows_of(planter->machine, OP_WRITE)));
    else if (planter->defined & planter->usable)
      contract->results |= (uint16_t)(1U << plant_register(planter, planter->usable).value);
  }
  if (contract->fragment && random_below(planter->random, 2))
    contract->preserved = (uint16_t)(planter->usable & ~planter->written & ~contract->results &
                                     random_next(planter->random));
  contract->results |= contract->preserved;
  if (!contract->fragment && planter->machine->on_off_end)
    plant_insn(planter, random_member(planter->random, rows_of(planter->machine, OP_HALT)));
}

static void add_case(Planter *planter, const Program *program, Run *run) {
  const Contract *contract = &planter->planted->goal.contract;
  Word *stream = alloc_zeroed(MOST_INPUTS, sizeof *stream);
  Case test = {.start = random_start(planter->random, planter->machine, contract->fragment, stream,
                                     planter->reads)};
  for (uint32_t r = 0; r < MAX_REGISTERS; r++)
    if (!contract->fragment && !(contract->inputs >> r & 1))
      test.start.registers[r] = 0;
  core_run(program, &test.start, NULL, run);
  for (size_t i = 0; i < run->output.count; i++)
    LIST_PUSH(&test.output, word_cut(run->output.items[i], planter->machine->bits));
  for (uint32_t r = 0; r < MAX_REGISTERS; r++)
    test.registers[r] = contract->results >> r & 1 ? run->registers[r] : 0;
  if (run->fault)
    case_free(&test);
  else
    LIST_PUSH(&planter->planted->cases, test);
}

static void plant(Random *random, const Machine *machine, PlantShape shape,
                  PlantedProblem *planted) {
  const bool reads = rows_of(machine, OP_READ) && random_below(random, 2);
  const bool writes = rows_of(machine, OP_WRITE) && random_below(random, 2);
  uint32_t registers = 2 + random_below(random, 6);
  registers = registers < machine->writable_registers ? registers : machine->writable_registers;
  *planted = (PlantedProblem){
      .goal = {.contract = {machine, .fragment = !random_below(random, 3)}, .threads = 1}};
  Space *space = &planted->goal.space;
  *space = (Space){.ops = rows_of(machine, OP_READ) | rows_of(machine, OP_WRITE) |
                          rows_of(machine, OP_HALT),
                   .constants = {planted->pool, shape.constants, 0},
                   .any_constants = !shape.constants,
                   .steps = MAX_CODE,
                   .straight_line = true};
  for (uint32_t i = 0; i < shape.constants; i++)
    planted->pool[i] = random_word(random, machine);
  uint64_t computing = 0;
  for (uint32_t i = 0; i < shape.rows; i++)
    computing |= UINT64_C(1) << random_member(random, rows_of(machine, OP_COMPUTE));
  for (uint32_t row = 0; row < machine->op_count && !shape.constants; row++)
    if (machine->ops[row].prim == PRIM_MOVE) // else constants come from slow pairs of immediates
      space->ops |= rows_of(machine, OP_COMPUTE) & UINT64_C(1) << row;
  space->ops |= computing;

  Planter planter = {random, machine, planted, .usable = (1U << registers) - 1};
  planter.defined = planted->goal.contract.fragment ? 0 : planter.usable;
  plant_inputs(&planter, reads);
  for (uint32_t i = 0; i < shape.steps; i++)
    plant_insn(&planter, random_member(random, computing));
  plant_outputs(&planter, writes);
  space->registers = (uint32_t)__builtin_popcount((planter.usable | planted->goal.contract.inputs) &
                                                  ((1U << machine->writable_registers) - 1));

  Program program;
  Run run = {0};
  program_wrap(&program, machine, &planted->code);
  for (uint32_t i = 0; i < 2 * CASE_COUNT && planted->cases.count < CASE_COUNT; i++)
    add_case(&planter, &program, &run);
  run_free(&run);
}

void planted_make(Random *random, const Machine *machine, PlantShape shape,
                  PlantedProblem *planted) {
  for (plant(random, machine, shape, planted); planted->cases.count < CASE_COUNT;
       plant(random, machine, shape, planted))
    planted_free(planted);
  planted->goal.tests = (Cases){planted->cases.items, shape.shown, 0};
}

static void judge_by_cases(void *context, const Code *code, const VerifyOptions *options,
                           Verdict *verdict) {
  (void)options;
  const PlantedProblem *planted = context;
  Program program;
  Run run = {0};
  program_wrap(&program, planted->goal.contract.machine, code);
  for (size_t i = 0; i < planted->cases.count && verdict->status == VERDICT_CORRECT; i++) {
    const Case *test = &planted->cases.items[i];
    core_run(&program, &test->start, NULL, &run);
    if (!case_passed(&planted->goal.contract, test, &run)) {
      verdict->status = VERDICT_WRONG;
      verdict->counterexample = case_copy(test);
    }
  }
  run_free(&run);
}

void planted_search(PlantedProblem *planted, SearchResult *result) {
  static const Engine *const engines[] = {&straight_engine, &empty_engine, NULL};
  const SearchOptions options = {.max_length =
                                     code_length(planted->goal.contract.machine, &planted->code),
                                 .check = judge_by_cases,
                                 .context = planted,
                                 .engines = engines};
  search_run(&planted->goal, &options, result);
}

bool planted_is_covered(const PlantedProblem *planted) {
  for (uint32_t length = code_length(planted->goal.contract.machine, &planted->code); length;
       length--)
    if (!straight_covers(&planted->goal, length))
      return false;
  return true;
}

void planted_free(PlantedProblem *planted) {
  cases_free(&planted->cases);
}
