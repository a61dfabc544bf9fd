// Every vector back end against the plain definitions.
#include "base/alloc.h"
#include "tests/support/random_code.h"
#include "tests/support/same_run.h"
#include "tests/support/suite.h"
#include "tests/support/vector_probe.h"

#include <stdlib.h>

enum { STREAM = 4, PROGRAMS = 250, EVERYTHING = (1 << (MAX_REGISTERS + FLAG_COUNT)) - 1 };

static void probe_block(Random *random, const Machine *machine, Prim prim, Carry carry) {
  const uint32_t bits = machine->bits;
  Column a;
  Column b;
  Probed probed = {0};
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
    column_set(&a, bits, lane, random_word(random, machine));
    column_set(&b, bits, lane, lane < 40 ? lane : random_word(random, machine));
  }
  (*PICK_KERNEL(vector_probe, bits))(prim, carry, &a, &b, &probed);
  ck_assert(!probed.any_disagrees);
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
    const Word x = column_get(&a, bits, lane);
    const Word y = column_get(&b, bits, lane);
    const bool faults = prim_faults(prim, x, y, bits);
    if (column_get(&probed.faults, bits, lane) != (faults ? word_mask(bits) : 0) ||
        (!faults && column_get(&probed.result, bits, lane) != prim_apply(prim, x, y, bits)) ||
        column_get(&probed.carry, bits, lane) !=
            (carry_apply(carry, x, y, bits) ? word_mask(bits) : 0) ||
        probed.below[lane] != (x < y))
      ck_abort_msg("%s, %u bits: primitive %d or carry %d on %u, %u", simd_name(simd_current()),
                   bits, prim, carry, x, y);
  }
}

START_TEST(vectors_compute_the_primitives) {
  if (!simd_available((Simd)_i)) {
    test_skip("this processor or build lacks the back end");
    return;
  }
  simd_force((Simd)_i);
  Random random = {1};
  for (uint32_t bits = 16; bits <= 32; bits += 16) {
    const Machine machine = {.bits = bits, .is_signed = true};
    for (uint32_t round = 0; round < 40 * PRIM_COUNT; round++)
      probe_block(&random, &machine, (Prim)(round % PRIM_COUNT),
                  (Carry)random_below(&random, CARRY_COUNT));
  }
}

typedef struct {
  Column stream[STREAM], registers[MAX_REGISTERS], flags[FLAG_COUNT], active;
  Column *stream_columns[STREAM];
  Word words[LANE_COUNT][STREAM];
  Start starts[LANE_COUNT];
  LaneStart start;
} LaneTrial;

// Lanes are alike in some blocks, so that they stay together, and unlike in others.
static void fill_block(Random *random, const Machine *machine, bool fragment, LaneTrial *block) {
  const uint32_t bits = machine->bits;
  const uint32_t distinct = random_below(random, 3) ? LANE_COUNT : 1 + random_below(random, 2);
  block->start = (LaneStart){.stream = block->stream_columns, .stream_count = STREAM};
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++) {
    Start *start = &block->starts[lane];
    *start = lane < distinct ? random_start(random, machine, fragment, block->words[lane], STREAM)
                             : block->starts[lane % distinct];
    start->memory_seed = block->starts[0].memory_seed;
    start->cell_count = 0;
    for (uint32_t i = 0; i < STREAM; i++)
      column_set(block->stream_columns[i] = &block->stream[i], bits, lane, start->stream[i]);
    for (uint32_t i = 0; i < MAX_REGISTERS; i++) {
      column_set(&block->registers[i], bits, lane, start->registers[i]);
      block->start.registers[i] = &block->registers[i];
    }
    for (uint32_t i = 0; i < FLAG_COUNT; i++) {
      column_set(&block->flags[i], bits, lane, start->flags >> i & 1 ? UINT32_MAX : 0);
      block->start.flags[i] = &block->flags[i];
    }
    column_set(&block->active, bits, lane, random_below(random, 4) ? UINT32_MAX : 0);
  }
  block->start.common = block->starts[0];
  block->start.active = random_below(random, 4) ? NULL : &block->active;
}

static uint32_t counter_get(const Counter *counter, uint32_t bits, uint32_t lane) {
  return counter->uniform ? counter->all : column_get(&counter->each, bits, lane);
}

static bool left_traces(const Lanes *lanes, const LaneStart *start, uint32_t lane) {
  const uint32_t bits = lanes->program->machine->bits;
  for (size_t i = 0; i < lanes->memory.made.count; i++) {
    const Word address = lanes->memory.made.items[i];
    if (column_get(lanes->memory.at[address], bits, lane) !=
        start_cell(lanes->program, &start->common, address))
      return true;
  }
  return counter_get(&lanes->depth, bits, lane) != 0;
}

// One active lane's end state as core_run would give it, but for `line`.
static void lanes_result(const Lanes *lanes, const LaneStart *start, uint32_t lane, Run *run) {
  const Machine *machine = lanes->program->machine;
  const uint32_t bits = machine->bits;
  run_begin(run, &start->common);
  run->fault = lanes->any_fault ? (Fault)column_get(&lanes->fault, bits, lane) : FAULT_NONE;
  run->halted = !run->fault && lanes->any_halted && column_get(&lanes->halted, bits, lane);
  run->steps = lanes_steps(lanes, lane);
  run->reads = counter_get(&lanes->reads, bits, lane);
  run->left_traces = start->common.fragment && left_traces(lanes, start, lane);
  run->flags = 0;
  for (uint32_t i = 0; i < FLAG_COUNT; i++)
    run->flags |= (uint8_t)((column_get(&lanes->flags[i], bits, lane) & 1) << i);
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    run->registers[i] = column_get(&lanes->registers[i], bits, lane);
  for (uint32_t i = 0; i < counter_get(&lanes->writes, bits, lane); i++)
    LIST_PUSH(&run->output, machine_value(machine, column_get(lanes->output.at[i], bits, lane)));
}

// Returns how many lanes ended without a fault.
static uint32_t compare_block(Lanes *lanes, const LaneTrial *block, uint32_t stride) {
  const Machine *machine = lanes->program->machine;
  const RunOptions options = {.step_limit = block->start.step_limit};
  Run plain = {0};
  Run vector = {0};
  uint32_t clean = 0;
  lanes_run(lanes, &block->start);
  for (uint32_t lane = 0; lane < LANE_COUNT; lane += stride) {
    if (block->start.active && !column_get(&block->active, machine->bits, lane))
      continue;
    core_run(lanes->program, &block->starts[lane], &options, &plain);
    lanes_result(lanes, &block->start, lane, &vector);
    const char *difference = run_difference(machine, &plain, &vector);
    if (!difference && !plain.fault &&
        (plain.steps != vector.steps || plain.reads != vector.reads ||
         plain.steps > lanes->most_steps))
      difference = "steps or reads";
    if (difference)
      ck_abort_msg("%s on %s, lane %u: %s", machine->name, simd_name(simd_current()), lane,
                   difference);
    clean += !plain.fault;
  }
  run_free(&plain);
  run_free(&vector);
  return clean;
}

START_TEST(lanes_run_as_the_core_does) {
  if (!simd_available((Simd)_i)) {
    test_skip("this processor or build lacks the back end");
    return;
  }
  simd_force((Simd)_i);
  Random random = {2 + (uint64_t)_i};
  LaneTrial *block = alloc_aligned(1, sizeof *block);
  for (uint32_t m = 0; machine_at(m); m++) {
    const Machine *machine = machine_at(m);
    // The core copies a large memory at its first store, so look at fewer of those lanes.
    const uint32_t stride = machine->memory_end > 1000 ? 37 : 3;
    uint32_t clean = 0;
    for (uint32_t round = 0; round < PROGRAMS; round++) {
      const CodeShape shape = {.without_kinds = round % 2 ? 1U << OP_POP | 1U << OP_RETURN : 0};
      Code code;
      Program program;
      random_code(&random, machine, shape, 1 + random_below(&random, 14), &code);
      program_wrap(&program, machine, &code);
      Lanes *lanes = lanes_new(&program, EVERYTHING);
      for (uint32_t again = 0; again < 1U + (round % 4 == 0); again++) {
        fill_block(&random, machine, round % (stride > 3 ? 8 : 2) == 1, block);
        block->start.step_limit = round % 50 ? 1 + random_below(&random, 80) : 9000;
        clean += compare_block(lanes, block, stride);
      }
      lanes_free(lanes);
    }
    ck_assert_uint_gt(clean, PROGRAMS / 2);
  }
  free(block);
}

SUITE(lanes) {
  tcase_add_loop_test(tests, vectors_compute_the_primitives, 0, SIMD_COUNT);
  tcase_add_loop_test(tests, lanes_run_as_the_core_does, 0, SIMD_COUNT);
}
