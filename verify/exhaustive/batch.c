#include "verify/exhaustive/batch.h"

#include "base/alloc.h"

#include <stdlib.h>
#include <string.h>

// A pass goes over one column of 16-bit lanes.
static const double WORK_PER_PASS = 1e-8, WORK_PER_BATCH = 5e-5, WORK_PER_MODEL_OPERATION = 3e-7;
// After the registers and flags of a LiveSet.
enum { SLOT_MEMORY_SEED = MAX_REGISTERS + FLAG_COUNT };

static bool touches_memory(const Program *program) {
  for (uint32_t i = 0; i < program->code.count; i++) {
    const Effects effects = insn_effects(program->machine, &program->code.at[i]);
    if (effects.reads_memory || effects.writes_memory)
      return true;
  }
  return false;
}

// Whether a fragment plainly leaves alone, and ignores, all that it does not know.
static bool is_tidy(const Contract *contract, const Program *program) {
  const LiveSet compared = results_to_compare(contract, program);
  Liveness liveness;
  liveness_find(program, compared, &liveness);
  return !touches_memory(program) && !(compared & contract->preserved) &&
         !(liveness.before[0] & ~(LiveSet)contract->inputs);
}

static bool fits_lanes(const Check *check, const DomainPart *part) {
  const Spec *spec = check->spec;
  const Program *reference = core_reference(spec);
  if (check->program->outside_core || part->count > LANE_ROWS || spec->output_count > LANE_ROWS ||
      (!reference && !spec_states_answers(spec)))
    return false;
  return !spec->contract.fragment ||
         (!touches_memory(check->program) && (!reference || is_tidy(&spec->contract, reference)));
}

static void add_unknowns(InputBatch *batch) {
  const Contract *contract = &batch->check->spec->contract;
  const Machine *machine = contract->machine;
  LiveSet unknown =
      ((1U << machine->writable_registers) - 1) | live_flags(ALL_FLAGS) | 1U << SLOT_MEMORY_SEED;
  if (batch->on_lanes)
    unknown &= batch->program->at_entry |
               (results_to_compare(contract, batch->check->program) & contract->preserved);
  unknown &= ~(LiveSet)contract->inputs;
  const int64_t words = INT64_C(1) << machine->bits;
  const int64_t lowest = machine->is_signed ? -words / 2 : 0;
  for (uint32_t i = 0; i <= SLOT_MEMORY_SEED; i++) {
    // A flag of -1 is a mask as it stands.
    const bool is_flag = i >= MAX_REGISTERS && i < SLOT_MEMORY_SEED;
    if (unknown >> i & 1)
      LIST_PUSH(&batch->slots,
                ((InputSlot){is_flag ? -1 : lowest, is_flag ? 0 : lowest + words - 1, i, 0}));
  }
}

static void lay_out_start(InputBatch *batch) {
  const Spec *spec = batch->check->spec;
  LaneStart *start = &batch->start;
  start->common.fragment = spec->contract.fragment;
  start->stream = alloc_zeroed(batch->word_count + 1, sizeof(Column *));
  for (size_t i = 0; i < batch->slots.count; i++) {
    const uint32_t input = batch->slots.items[i].input;
    const int32_t at = i < batch->word_count ? part_place(spec, &batch->slots, i) : (int32_t)input;
    if (at == AT_STREAM)
      start->stream[start->stream_count++] = &batch->columns[i];
    else if (at < MAX_REGISTERS)
      start->registers[at] = &batch->columns[i];
    else
      start->flags[at - MAX_REGISTERS] = &batch->columns[i];
  }
  if (batch->runs_model || batch->formulas.oracle.inside != TERM_TRUE)
    start->active = &batch->active;
}

static void lay_out_expectations(InputBatch *batch) {
  static const Column zeros;
  const Spec *spec = batch->check->spec;
  const LiveSet compared = results_to_compare(&spec->contract, batch->check->program);
  const LaneFormulas *formulas = &batch->formulas;
  const size_t count = batch->runs_model ? (spec->model_answers ? batch->model.in_registers : 0)
                                         : formulas->oracle.outputs.count;
  batch->formula_output = alloc_zeroed(count + 1, sizeof(Column *));
  batch->formula_writes.uniform =
      !batch->runs_model && term_is_constant(&formulas->terms, formulas->oracle.written);
  batch->expected =
      (LaneExpectation){.output = batch->formula_output, .writes = &batch->formula_writes};
  for (size_t i = 0; i < count; i++) {
    Column *value =
        batch->runs_model ? batch->model.outputs.items[i] : formulas->results[ROOT_OUTPUTS + i];
    if (spec_output_place(spec, i) == AT_STREAM)
      batch->formula_output[batch->formula_writes.all++] = value;
    else
      batch->expected.registers[spec->outputs[i].at] = value;
  }
  if (batch->reference)
    batch->expected = (LaneExpectation){.output = batch->reference->output.at,
                                        .writes = &batch->reference->writes};
  for (uint32_t i = 0; i < MAX_REGISTERS; i++) {
    const Column *before = batch->start.registers[i] ? batch->start.registers[i] : &zeros;
    if ((compared & spec->contract.preserved) >> i & 1)
      batch->expected.registers[i] = before;
    else if (compared >> i & 1 && batch->reference)
      batch->expected.registers[i] = &batch->reference->registers[i];
  }
}

InputBatch *batch_new(Check *check, const DomainPart *part, bool runs_often) {
  const Contract *contract = &check->spec->contract;
  const Program *reference = core_reference(check->spec);
  InputBatch *batch = alloc_aligned(1, sizeof *batch);
  check->budget.work -= WORK_PER_BATCH;
  batch->check = check;
  batch->kernel = PICK_KERNEL(batch_kernel, contract->machine->bits);
  batch->on_lanes = fits_lanes(check, part);
  batch->word_count = part->count;
  part_copy(&batch->slots, part);
  if (batch->on_lanes)
    batch->program = lanes_new(check->program, results_to_compare(contract, check->program));
  if (batch->on_lanes && reference)
    batch->reference = lanes_new(reference, contract->results & ~(LiveSet)contract->preserved);
  if (contract->fragment)
    add_unknowns(batch);
  batch->columns = alloc_aligned(batch->slots.count + 1, sizeof(Column));
  if (batch->on_lanes) {
    batch->runs_model = (check->spec->model && !runs_often) ||
                        !formulas_open(&batch->formulas, check->spec, part, batch->columns);
    check->budget.work -= WORK_PER_MODEL_OPERATION * (double)batch->formulas.oracle.work;
    if (batch->runs_model)
      model_lanes_open(&batch->model, check->spec);
    lay_out_start(batch);
    lay_out_expectations(batch);
  }
  return batch;
}

void batch_free(InputBatch *batch) {
  model_lanes_close(&batch->model);
  if (batch->on_lanes && !batch->runs_model)
    formulas_close(&batch->formulas);
  lanes_free(batch->program);
  lanes_free(batch->reference);
  free(batch->start.stream);
  free(batch->formula_output);
  free(batch->columns);
  free(batch->slots.items);
  free(batch);
}

static bool replay(InputBatch *batch, uint32_t lane) {
  const Contract *contract = &batch->check->spec->contract;
  Words input = {0};
  Start unknowns = {0};
  for (size_t i = 0; i < batch->slots.count; i++) {
    const Word word = column_get(&batch->columns[i], contract->machine->bits, lane);
    const uint32_t place = batch->slots.items[i].input;
    if (i < batch->word_count)
      LIST_PUSH(&input, word);
    else if (place < MAX_REGISTERS)
      unknowns.registers[place] = word;
    else if (place < SLOT_MEMORY_SEED)
      unknowns.flags |= (uint8_t)((word & 1) << (place - MAX_REGISTERS));
    else
      unknowns.memory_seed = word;
  }
  batch->plain_steps[lane] = 0;
  const bool failed = check_input(batch->check, &input, contract->fragment ? &unknowns : NULL,
                                  &batch->plain_steps[lane]);
  free(input.items);
  return failed;
}

static uint64_t run_on_lanes(InputBatch *batch, Lanes *lanes) {
  lanes->work = 0;
  lanes_run(lanes, &batch->start);
  batch->kernel->suspect_faults(lanes, batch->start.common.fragment, &batch->suspects);
  return lanes->work;
}

static void evaluate_terms(InputBatch *batch) {
  Column *const *results = batch->formulas.results;
  formulas_evaluate(&batch->formulas, batch->check->program->machine->bits, batch->columns);
  batch->kernel->to_mask(&batch->suspects, results[ROOT_BROKEN]);
  if (batch->start.active)
    batch->kernel->to_mask(&batch->active, results[ROOT_INSIDE]);
  if (!batch->formula_writes.uniform)
    batch->formula_writes.each = *results[ROOT_WRITTEN];
}

static bool find_suspects(InputBatch *batch) {
  Check *check = batch->check;
  const BatchKernel *kernel = batch->kernel;
  const uint32_t bits = check->program->machine->bits;
  if (batch->runs_model)
    model_lanes_run(batch);
  else
    evaluate_terms(batch);
  if (!check->inhabited)
    check->inhabited = !batch->start.active || kernel->any(&batch->active, NULL);
  uint64_t passes = 6 + batch->slots.count + batch->formulas.cost;
  passes += run_on_lanes(batch, batch->program);
  if (batch->reference)
    passes += run_on_lanes(batch, batch->reference);
  kernel->suspect_results(batch->program, &batch->expected, &batch->suspects);
  check->budget.work -= (double)passes * WORK_PER_PASS * (bits <= 16 ? 1 : 2);
  return kernel->any(&batch->suspects, batch->start.active);
}

bool batch_run(InputBatch *batch) {
  Check *check = batch->check;
  const uint32_t bits = check->program->machine->bits;
  if (batch->on_lanes && !find_suspects(batch)) {
    if (batch->program->most_steps > check->verdict->most_steps)
      check->verdict->most_steps = batch->program->most_steps;
    return false;
  }
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
    if (batch->on_lanes && (!column_get(&batch->suspects, bits, lane) ||
                            (batch->start.active && !column_get(&batch->active, bits, lane))))
      continue;
    if (replay(batch, lane))
      return true;
    if (budget_spent(&check->budget))
      break;
  }
  return false;
}

uint32_t batch_steps(const InputBatch *batch, uint32_t lane) {
  if (!batch->on_lanes)
    return batch->plain_steps[lane];
  const uint32_t bits = batch->check->program->machine->bits;
  const bool ran = !batch->start.active || column_get(&batch->active, bits, lane);
  return ran ? lanes_steps(batch->program, lane) : 0;
}
