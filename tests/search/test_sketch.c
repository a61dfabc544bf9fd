// The search of a sketch must agree with an enumerator that prunes nothing, and read what users
// write.
#include "base/alloc.h"
#include "base/bits.h"
#include "search/driver/search.h"
#include "search/sketch/read.h"
#include "search/sketch/sketch.h"
#include "search/sketch/tuning.h"
#include "search/space/goal.h"
#include "tests/support/command.h"
#include "tests/support/random_goal.h"
#include "tests/support/unpruned.h"
#include "vm/lanes/simd.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum { SKETCHES = 24, MOST_FILLINGS = 12000, MOST_BEHAVIOURS = 512, DEMANDS = 3, VARIANTS = 4 };

typedef LIST_OF(Insn) InsnList;

typedef struct {
  uint64_t hash;
  uint32_t length, programs;
  Code code;
} FilledBehaviour;

typedef struct {
  Goal goal;
  Sketch sketch;
  InsnList fillings[MAX_CODE]; // of each line; targets are lines of the sketch
  const Insn *chosen[MAX_CODE];
  FilledBehaviour *behaviours;
  uint32_t behaviour_count;
  Run run;
} PlainFiller;

static uint32_t list_operands(const Goal *goal, uint32_t kinds, bool is_dst, Operand *operands) {
  const Machine *machine = goal->contract.machine;
  uint32_t count = !kinds;
  operands[0] = (Operand){0};
  EACH_BIT(number, space_registers(&goal->contract, &goal->space)) {
    if (kinds & OPERAND_REGISTER && (!is_dst || number < machine->writable_registers))
      operands[count++] = operand_register((uint32_t)number);
    if (kinds & OPERAND_INDIRECT)
      operands[count++] = (Operand){OPERAND_INDIRECT, (Word)number};
  }
  for (size_t i = 0; i < goal->space.constants.count && kinds & OPERAND_IMMEDIATE; i++)
    operands[count++] = operand_immediate(goal->space.constants.items[i]);
  if (kinds & OPERAND_DIRECT)
    operands[count++] = (Operand){OPERAND_DIRECT, machine->memory_first};
  return count;
}

static bool fits(Operand operand, Operand written, bool is_open) {
  return is_open || (operand.kind == written.kind && operand.value == written.value);
}

// Memory is reached only by loads and stores, as the headers say.
static InsnList list_fillings(const Goal *goal, const SketchLine *line, uint32_t line_count) {
  const Machine *machine = goal->contract.machine;
  InsnList list = {0};
  for (uint8_t row = 0; row < machine->op_count; row++) {
    const Op *op = &machine->ops[row];
    const uint32_t kinds = op->kind == OP_LOAD || op->kind == OP_STORE
                               ? UINT32_MAX
                               : OPERAND_REGISTER | OPERAND_IMMEDIATE;
    if (!(line->rows >> row & 1) || !space_allows(machine, &goal->space, row))
      continue;
    Operand operands[3][40];
    const uint32_t counts[] = {list_operands(goal, op->dst & kinds, true, operands[0]),
                               list_operands(goal, op->a & kinds, false, operands[1]),
                               list_operands(goal, op->b & kinds, false, operands[2])};
    for (uint32_t i = 0;
         i < counts[0] * counts[1] * counts[2] * (op_has_target(op) ? line_count + 1 : 1); i++) {
      const Insn insn = {row, (uint16_t)(i / counts[0] / counts[1] / counts[2]),
                         operands[0][i % counts[0]], operands[1][i / counts[0] % counts[1]],
                         operands[2][i / counts[0] / counts[1] % counts[2]]};
      if (fits(insn.dst, line->insn.dst, line->open & OPEN_DST) &&
          fits(insn.b, line->insn.b, line->open & OPEN_B) &&
          (op->a_is_dst ? fits(insn.a, insn.dst, false)
                        : fits(insn.a, line->insn.a, line->open & OPEN_A)) &&
          (line->open & OPEN_TARGET || insn.target == line->insn.target))
        LIST_PUSH(&list, insn);
    }
  }
  return list;
}

// 0 if the program fails, or if a fragment's results depend on more than its inputs.
static uint64_t behaviour_of(PlainFiller *filler, const Code *code) {
  const Contract *contract = &filler->goal.contract;
  Program program;
  program_wrap(&program, contract->machine, code);
  Run *run = &filler->run;
  uint64_t hash = 1;
  uint64_t previous = 0;
  for (size_t i = 0; i < filler->goal.tests.count; i++) {
    const Start *start = &filler->goal.tests.items[i].start;
    core_run(&program, start, &(RunOptions){.step_limit = filler->goal.space.steps}, run);
    if (run->fault || (contract->fragment && (run->halted || run->left_traces)))
      return 0;
    uint64_t own = XXH3_64bits(run->output.items, run->output.count * sizeof *run->output.items);
    EACH_BIT(number, contract->results) {
      const bool is_kept = contract->preserved >> number & 1;
      if (is_kept && run->registers[number] != start->registers[number])
        return 0;
      own = own * 31 + (is_kept ? 0 : run->registers[number]);
    }
    if (contract->fragment && i % VARIANTS && own != previous)
      return 0;
    hash = hash * 1000003 + (previous = own);
  }
  return hash;
}

static void note_program(PlainFiller *filler) {
  const uint32_t count = filler->sketch.count;
  uint16_t places[MAX_CODE + 1];
  Code code;
  code.count = 0;
  for (uint32_t i = 0; i <= count; i++) {
    places[i] = (uint16_t)code.count;
    if (i < count && filler->chosen[i])
      code.at[code.count++] = *filler->chosen[i];
  }
  for (uint32_t i = 0; i < code.count; i++)
    code.at[i].target = places[code.at[i].target];
  const uint64_t hash = behaviour_of(filler, &code);
  const uint32_t length = code_length(filler->goal.contract.machine, &code);
  FilledBehaviour *known = filler->behaviours;
  while (hash && known < filler->behaviours + filler->behaviour_count && known->hash != hash)
    known++;
  if (!hash || known == filler->behaviours + MOST_BEHAVIOURS)
    return;
  if (known == filler->behaviours + filler->behaviour_count || length < known->length) {
    filler->behaviour_count += known == filler->behaviours + filler->behaviour_count;
    *known = (FilledBehaviour){hash, length, 0, code};
  }
  known->programs += length == known->length;
}

static void fill_from(PlainFiller *filler, uint32_t line) {
  if (line == filler->sketch.count) {
    note_program(filler);
    return;
  }
  const InsnList *list = &filler->fillings[line];
  for (size_t i = 0; i < list->count + filler->sketch.at[line].optional; i++) {
    filler->chosen[line] = i < list->count ? &list->items[i] : NULL;
    fill_from(filler, line + 1);
  }
}

// Lines are opened for as long as the fillings can be enumerated.
static void make_sketch(Random *random, PlainFiller *filler) {
  const Machine *machine = filler->goal.contract.machine;
  Sketch *sketch = &filler->sketch;
  *sketch = (Sketch){.count = 3 + random_below(random, 5)};
  const SketchLine hole = sketch_hole();
  InsnList all = list_fillings(&filler->goal, &hole, sketch->count);
  for (uint32_t i = 0; i < sketch->count; i++) {
    const bool ends =
        i + 1 == sketch->count && machine->on_off_end && !filler->goal.contract.fragment;
    const bool writes =
        !filler->goal.contract.results && i + 1 + !!machine->on_off_end == sketch->count;
    const uint32_t row = all.items[random_below(random, (uint32_t)all.count)].op;
    Insn insn;
    do
      insn = all.items[random_below(random, (uint32_t)all.count)];
    while (ends     ? machine->ops[insn.op].kind != OP_HALT
           : writes ? machine->ops[insn.op].kind != OP_WRITE
                    : insn.op != row);
    sketch->at[i] = sketch_line(insn);
    filler->fillings[i] = list_fillings(&filler->goal, &sketch->at[i], sketch->count);
  }
  size_t programs = 1;
  for (uint32_t tries = 0; tries < 6; tries++) {
    const uint32_t i = random_below(random, sketch->count);
    SketchLine line = hole;
    if (!random_below(random, 4)) {
      line = sketch->at[i];
      line.open = (uint8_t)(1 + random_below(random, OPEN_ALL - 1));
    }
    InsnList list = list_fillings(&filler->goal, &line, sketch->count);
    if (!sketch_line_is_open(&sketch->at[i]) && programs * (list.count + 1) <= MOST_FILLINGS &&
        (line.optional || !(operand_in_memory(line.insn.a) && machine->bits > 16))) {
      programs *= list.count + 1;
      sketch->at[i] = line;
      const InsnList old = filler->fillings[i];
      filler->fillings[i] = list;
      list = old;
    }
    free(list.items);
  }
  free(all.items);
}

// A run may take a few steps more than the space says, and so a program may be shorter.
static void assert_found(PlainFiller *filler, const Goal *goal, const FilledBehaviour *behaviour,
                         uint32_t seed, Code *code) {
  SearchResult result;
  search_run(goal, &(SearchOptions){.max_length = behaviour->length}, &result);
  if (result.status != SEARCH_FOUND) {
    Text text = {0};
    goal->contract.machine->print(goal->contract.machine, &behaviour->code, NULL, &text);
    for (uint32_t i = 0; i < goal->sketch->count; i++)
      text_add(&text, "%x ", goal->sketch->at[i].open);
    ck_abort_msg("%s, seed %u, rules off %#lx, %u registers: missed\n%s",
                 goal->contract.machine->name, seed, goal->rules_off, goal->space.registers,
                 text.bytes);
  }
  if (result.length < behaviour->length && goal->space.registers == filler->goal.space.registers &&
      !result.code.count == !behaviour->code.count) {
    bool has_other_address = false;
    for (const Insn *insn = result.code.at; insn < result.code.at + result.code.count; insn++)
      has_other_address |= (insn->a.kind | insn->dst.kind) & OPERAND_DIRECT;
    ck_assert_msg(has_other_address || !behaviour_of(filler, &result.code), "seed %u: too short",
                  seed);
  }
  *code = result.code;
  search_result_free(&result);
}

static void check_behaviour(PlainFiller *filler, const FilledBehaviour *behaviour, Random *random,
                            uint32_t seed) {
  static const Rule rules[] = {
#define X(name, key) RULE_##name,
      SKETCH_RULES(X)
#undef X
  };
  unpruned_demand(&filler->goal, &behaviour->code);
  Goal goal = filler->goal;
  goal.sketch = &filler->sketch;
  Code first;
  Code other;
  assert_found(filler, &goal, behaviour, seed, &first);
  const Simd widest = simd_current();
  simd_force(SIMD_PORTABLE);
  assert_found(filler, &goal, behaviour, seed, &other);
  simd_force(widest);
  ck_assert_int_eq(code_compare(&first, &other), 0);
  goal.rules_off = UINT64_C(1) << rules[random_below(random, COUNT_OF(rules))];
  assert_found(filler, &goal, behaviour, seed, &other);
  // The tiers that guess would hide a gap in the one that rules lengths out.
  goal.rules_off = UINT64_C(1) << RULE_SKETCH_GUESSES;
  assert_found(filler, &goal, behaviour, seed, &other);
  goal.space.registers = 8; // so that some are to spare
  assert_found(filler, &goal, behaviour, seed, &other);
}

// C8OPT_SKETCHES sets the number of sketches for each machine.
START_TEST(agrees_with_the_unpruned_enumerator) {
  const char *wanted = getenv("C8OPT_SKETCHES");
  const uint32_t count = wanted ? (uint32_t)strtoul(wanted, NULL, 10) : SKETCHES;
  PlainFiller *filler = alloc_zeroed(1, sizeof *filler);
  filler->behaviours = alloc_zeroed(MOST_BEHAVIOURS, sizeof *filler->behaviours);
  uint32_t checked = 0;
  for (uint32_t seed = 0; seed < count; seed++) {
    Random random = {(uint64_t)_i << 32 | seed};
    filler->goal = random_goal(&random, machine_at((uint32_t)_i), seed % THEME_COUNT);
    make_sketch(&random, filler);
    filler->behaviour_count = 0;
    fill_from(filler, 0);
    for (uint32_t i = 0; i < DEMANDS && i < filler->behaviour_count; i++, checked++) {
      // The longest behaviours with the fewest programs are the easiest to miss.
      FilledBehaviour *rarest = filler->behaviours;
      for (FilledBehaviour *it = rarest; it < filler->behaviours + filler->behaviour_count; it++)
        if (it->programs &&
            (!rarest->programs || 16 * it->length + random_below(&random, 8) + 16 / it->programs >
                                      16 * rarest->length + 4 + 16 / rarest->programs))
          rarest = it;
      check_behaviour(filler, rarest, &random, seed);
      rarest->programs = 0;
    }
    for (uint32_t i = 0; i < filler->sketch.count; i++)
      free(filler->fillings[i].items);
    goal_free(&filler->goal);
  }
  ck_assert_uint_ge(checked, count);
  run_free(&filler->run);
  free(filler->behaviours);
  free(filler);
}
END_TEST

static Outcome fill(const char *spec, const char *sketch, const char *flags) {
  return shell("c8opt %s --sketch %s --threads 1 %s", spec, temp_file("sketch.asm", sketch), flags);
}

START_TEST(fills_holes_and_operands_on_every_machine) {
  static const struct {
    const char *spec, *sketch, *expected;
  } cases[] = {
      {"specs/puzzles/fibonacci.json",
       "READ R0, 0\nagain: ? 3 ; what goes here?\nWRITE 0, ?\nSUB R0, R0, ?\nJNZ ?\nHLT\n",
       "8 instructions"},
      {"specs/synacor/max.json", "gt r2, ?, r1\n? # a jump\nset ?, ?\n", "3 instructions"},
      {"specs/risa/multiply.json", "movimm r3 ?\ntop: add r2 ?\n? 2\nmov ? r2\nhalt\n",
       "6 instructions"},
      {"specs/sphinx/max.json",
       "%section const\nx: .word 0\ny: .word 0\n%section state\nbest: .word 0\n%section code\n"
       "mov ?, {x}\nj ?\nhge ?, {y}\n?\nlast: yield [best]\nflag done\nspin: j spin\n",
       "7 instructions"},
      {"specs/nebula/max.json", "CMP ?, ?\n?\nMOV rax, ?\nHALT\n", "4 instructions"},
  };
  const Outcome outcome = fill(cases[_i].spec, cases[_i].sketch, "");
  assert_status(outcome, 0);
  assert_contains(outcome.out, cases[_i].expected);
  assert_contains(outcome.out, "optimal for the sketch");
  assert_contains(outcome.out, "sketch: only its fillings");
}
END_TEST

START_TEST(an_open_operand_may_be_any_number) {
  const char *spec =
      temp_file("affine.json", "{tests: [{input: [1], expected: [20011]}, {input: [5], expected: "
                               "[10519]}, {input: [9], expected: [1027]}]}");
  assert_contains(
      fill(spec, "READ R0, 0\nMUL R0, R0, ?\nWRITE 0, R0\nADD R0, R0, ?\n", "--constants 1").out,
      "no program");
  assert_contains(fill(spec, "READ R0, 0\nMUL R0, R0, -2373\nADD R0, R0, ?\nWRITE 0, R0\n", "").out,
                  "22384");
}
END_TEST

START_TEST(a_hole_may_take_a_small_constant_from_beyond_the_pool) {
  const char *spec = temp_file("product.json", "{inputs: ['x'], outputs: ['(x + 5 + 6) * x']}");
  const char *sketch = "READ R0, 0\n?\nMUL R1, R1, R0\nWRITE 0, R1\n";
  assert_contains(fill(spec, sketch, "").out, "ADD R1, R0, 11");
  assert_contains(fill(spec, sketch, "--constants 1,5,6").out, "no program");
}
END_TEST

START_TEST(a_hole_may_take_a_far_constant) {
  const char *spec = temp_file("product.json", "{inputs: ['x'], outputs: ['(x ^ 30 * 21) * x']}");
  assert_contains(fill(spec, "READ R0, 0\n?\nMUL R1, R1, R0\nWRITE 0, R1\n", "").out, "630");
}
END_TEST

// Fails unless the sketch is filled with at most so many candidates.
static void assert_filled_within(const char *spec, const char *sketch, uint32_t length,
                                 int64_t candidates) {
  const Outcome outcome =
      shell("c8opt solve %s --sketch %s --target %u --work 1000 --time 0 --threads 1 --json", spec,
            temp_file("sketch.asm", sketch), length);
  assert_status(outcome, 0);
  const json_t *stats = json_object_get(outcome_json(outcome), "stats");
  ck_assert_int_lt(json_integer_value(json_object_get(stats, "candidates")), candidates);
}

// The tiers that ignore the written lines need several times as many candidates.
START_TEST(the_written_lines_guide_the_search) {
  assert_filled_within("specs/puzzles/bsearch.json",
                       "READ R3, 0\nSUB R0, R3, -1\nfill: READ R1, 0\nSTORE [R3], R1\n"
                       "ADD R3, R3, -1\nJC fill\nlook: ? 3\nXOR R3, R1, R5\nJNZ look\n"
                       "WRITE 0, R2\nHLT\n",
                       13, 3000000);
}
END_TEST

// Nothing but holes can read R5, R2 and R4 here. Guessing each hole's operands apart takes over
// thirty million candidates.
START_TEST(results_that_no_written_line_reads_are_read_by_holes) {
  assert_filled_within("specs/puzzles/matmul.json",
                       "in: READ R2, 0\nSTORE [R7], R2\nADD R7, R7, 1\nout: XOR R0, R7, 8\nJNZ in\n"
                       "OR R6, R3, 4\nAND R5, R5, 34\nterm: ?\nLOAD R4, [R6]\n?\nADD R5, R5, 1\n"
                       "ADD R6, R6, 2\n?\nSUB R3, R6, 11\nJC term\nWRITE 0, R0\nXOR R1, R6, R1\n"
                       "JNZ out\nHLT\n",
                       19, 5000000);
}
END_TEST

START_TEST(a_likely_program_may_leave_input_unread) {
  assert_filled_within("specs/tasks/mirror.json",
                       "READ R2, 0\n?\nsave: ADD R2, R2, -1\nPUSH R7\nREAD R7, 0\nJNZ save\n"
                       "next: READ R1, 0\n?\nPOP R7\nJNZ done\n?\nJNZ next\nXOR R2, R7, 1\n"
                       "done: WRITE 0, R2\nHLT\n",
                       15, 3000000);
}
END_TEST

static void note_computing_stage(void *seconds, SketchStage stage, double estimate) {
  if (!stage.jumps && !stage.transfers)
    *(double *)seconds = estimate;
}

// The written lines refute so much that the estimate is far too high.
START_TEST(quick_slices_are_merged_and_still_hold_the_program) {
  const char *text = "READ R0, 0\nREAD R2, 0\nrun: ?\nWRITE 0, R2\nvalue: ?\nSUB R0, R0, 1\n"
                     "JZ end\n?\nREAD R2, 0\nSUB R3, R3, R2\nJZ value\nend: WRITE 0, R4\n"
                     "JNZ run\nHLT\n";
  Error error;
  Source source;
  Sketch sketch;
  Goal goal;
  Spec *spec = spec_load("specs/puzzles/rle.json", NULL, &error);
  ck_assert(spec && source_decode("sketch.asm", text, strlen(text), &source, &error));
  ck_assert(sketch_read(spec->contract.machine, &source, &spec->linkage, &sketch, &error));
  ck_assert(goal_from_spec(spec, 1, &goal, &error));
  goal_set_sketch(&goal, &sketch);
  double seconds = 0;
  uint64_t units = 0;
  sketch_each_stage(&goal, 14, SKETCH_WHOLE, note_computing_stage, &seconds);
  sketch_search_free(sketch_search_new(&goal, (SketchStage){14, .tier = SKETCH_WHOLE}, &units));
  ck_assert_double_lt((double)units, seconds / SKETCH_UNIT_SECONDS / 16);
  goal_free(&goal);
  source_free(&source);
  spec_free(spec);
  assert_contains(fill("specs/puzzles/rle.json", text, "--without sketch-guesses").out,
                  "14 instructions");
}
END_TEST

START_TEST(a_sketch_may_name_many_addresses) {
  Text sketch = {0};
  text_add(&sketch, "READ R0, 0\n");
  for (uint32_t address = 0; address < 140; address++)
    text_add(&sketch, "STORE %u, R0\n", address);
  text_add(&sketch, "READ R0, 0\n?\nWRITE 0, R1\n");
  const char *spec = temp_file("first.json", "{tests: [{input: [3, 4], expected: [3]}, "
                                             "{input: [7, 1], expected: [7]}]}");
  assert_contains(fill(spec, sketch.bytes, "").out, "LOAD R1");
  text_free(&sketch);
}
END_TEST

START_TEST(a_sketch_without_a_filling_has_a_lower_bound) {
  const Outcome outcome =
      fill("specs/puzzles/sum.json", "READ R0, 0\n? 2\nWRITE 0, R1\nHLT\n", "--json");
  assert_status(outcome, 1);
  const json_t *result = outcome_json(outcome);
  ck_assert_int_eq(json_integer_value(json_object_get(result, "lower_bound")), 6);
  const json_t *sketch = json_object_get(json_object_get(result, "space"), "sketch");
  ck_assert_int_eq(json_integer_value(json_object_get(sketch, "holes")), 2);
}
END_TEST

START_TEST(the_result_does_not_depend_on_threads_or_a_checkpoint) {
  const char *sketch = "READ R0, 0\nL: ? 2\nWRITE 0, R2\n?\nSUB R0, R0, 1\nJNZ L\nHLT\n";
  const char *spec = "specs/puzzles/fibonacci.json";
  const char *alone = fill(spec, sketch, "").out;
  Text flags = {0};
  text_add(&flags, "--threads 3 --checkpoint %s", temp_path("fill.ckpt"));
  ck_assert_str_eq(fill(spec, sketch, flags.bytes).out, alone);
  const Outcome resumed = fill(spec, sketch, flags.bytes);
  assert_contains(resumed.err, "resuming");
  ck_assert_str_eq(resumed.out, alone);
  assert_status(fill(spec, "? 2\n", flags.bytes), 2);
  text_free(&flags);
}
END_TEST

START_TEST(errors_show_their_place) {
  static const char *const cases[][3] = {
      {"READ R0, 0\n  ? three\n", "sketch.asm:2:5:", "takes at most a count"},
      {"? 0\n", "sketch.asm:1:3:", "1 to 24 instructions"},
      {"? 20\n? 20\n", "sketch.asm:2:1:", "24 with a '?'"},
      {"?\nL: ADX R0, ?, 1\n", "sketch.asm:2:4:", "L: ADX R0, ?, 1"},
      {"?\nJNZ nowhere\n", "sketch.asm:2:5:", "nowhere"},
      {"ADD ?, ?, ?, ?, ?\n", "sketch.asm:1:17:", "so many operands"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const Outcome outcome = fill("specs/puzzles/sum.json", cases[i][0], "");
    assert_status(outcome, 2);
    assert_contains(outcome.err, cases[i][1]);
    assert_contains(outcome.err, cases[i][2]);
  }
  assert_contains(fill("specs/synacor/max.json", "?\nset r0, end\nend: halt\n", "").err,
                  "label as a value");
}
END_TEST

SUITE(sketch) {
  int32_t machines = 0;
  while (machine_at((uint32_t)machines))
    machines++;
  tcase_add_loop_test(tests, agrees_with_the_unpruned_enumerator, 0, machines);
  tcase_add_loop_test(tests, fills_holes_and_operands_on_every_machine, 0, 5);
  tcase_add_test(tests, an_open_operand_may_be_any_number);
  tcase_add_test(tests, a_hole_may_take_a_small_constant_from_beyond_the_pool);
  tcase_add_test(tests, a_hole_may_take_a_far_constant);
  tcase_add_test(tests, the_written_lines_guide_the_search);
  tcase_add_test(tests, results_that_no_written_line_reads_are_read_by_holes);
  tcase_add_test(tests, a_likely_program_may_leave_input_unread);
  tcase_add_test(tests, quick_slices_are_merged_and_still_hold_the_program);
  tcase_add_test(tests, a_sketch_may_name_many_addresses);
  tcase_add_test(tests, a_sketch_without_a_filling_has_a_lower_bound);
  tcase_add_test(tests, the_result_does_not_depend_on_threads_or_a_checkpoint);
  tcase_add_test(tests, errors_show_their_place);
}
