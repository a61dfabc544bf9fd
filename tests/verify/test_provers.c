// Formulas as terms and on lanes against their plain meaning, and the two provers against each
// other and against trying every input.
#include "base/alloc.h"
#include "problem/cases/domain.h"
#include "tests/support/example.h"
#include "tests/support/random_code.h"
#include "tests/support/spec_text.h"
#include "verify/exhaustive/batch.h"

#include <stdio.h>
#include <stdlib.h>

enum { INPUTS = 3, ARRAY = 3 };

static uint32_t random_formula(Random *random, uint32_t depth, Formula *formula) {
  static const int64_t numbers[] = {0,     1,     2,     3,         -1,        8,         15, 63,
                                    255,   32767, 32768, 65535,     -32768,    INT32_MAX, 16, 17,
                                    65536, -7,    31,    INT64_MAX, INT64_MIN, UINT32_MAX};
  Expr node = {.kind = (ExprKind)random_below(random, depth ? EXPR_UNSIGNED + 1 : 2)};
  if (node.kind == EXPR_NUMBER)
    node.value = numbers[random_below(random, COUNT_OF(numbers))];
  else if (node.kind <= EXPR_ELEMENT)
    node.value = node.kind == EXPR_VARIABLE ? random_below(random, INPUTS - 1) : INPUTS - 1;
  const bool binary = (node.kind >= EXPR_MUL && node.kind <= EXPR_OR) || node.kind == EXPR_MIN ||
                      node.kind == EXPR_MAX;
  node.operand_count = node.kind <= EXPR_VARIABLE ? 0 : node.kind == EXPR_CHOOSE ? 3 : 1U + binary;
  for (uint32_t i = 0; i < node.operand_count; i++)
    node.operands[i] = random_formula(random, random_below(random, 4) ? depth - 1 : 0, formula);
  LIST_PUSH(formula, node);
  return (uint32_t)formula->count - 1;
}

static Input random_input(Random *random, const Machine *machine) {
  static char name[] = "x";
  const bool is_unsigned = !machine->is_signed || random_below(random, 2);
  const int64_t words = INT64_C(1) << machine->bits;
  int64_t ends[2] = {is_unsigned ? 0 : -words / 2, (is_unsigned ? words : words / 2) - 1};
  for (size_t i = 0; i < 2; i++) {
    const Word word = random_word(random, machine);
    if (random_below(random, 2))
      ends[i] = is_unsigned ? word : word_signed(word, machine->bits);
  }
  return (Input){.name = name,
                 .min = ends[ends[0] > ends[1]],
                 .max = ends[ends[0] <= ends[1]],
                 .is_unsigned = is_unsigned,
                 .count_input = NO_INPUT,
                 .at = AT_STREAM};
}

static void compare_formula_lanes(const Spec *spec, const DomainPart *part, Random *random) {
  const Machine *machine = spec->contract.machine;
  const uint32_t bits = machine->bits;
  Column columns[INPUTS + ARRAY];
  Word words[LANE_COUNT][INPUTS + ARRAY];
  for (uint32_t lane = 0; lane < LANE_COUNT; lane++)
    for (size_t i = 0; i < part->count; i++) {
      const InputSlot *slot = &part->items[i];
      words[lane][i] =
          word_cut(slot_clamp(slot, slot_value(slot, random_word(random, machine), bits)), bits);
      column_set(&columns[i], bits, lane, words[lane][i]);
    }
  LaneFormulas formulas;
  formulas_open(&formulas, spec, part, columns);
  formulas_evaluate(&formulas, bits, columns);
  const Formula *formula = &spec->outputs[0].value;
  for (uint32_t lane = 0; lane < LANE_COUNT; lane += 5) {
    Binding binding;
    int64_t value = 0;
    const bool inside = binding_make(spec, words[lane], part->count, &binding, NULL);
    const bool broken = inside && formula_evaluate(formula, formula->count - 1, &binding, &value);
    if (column_get(formulas.results[ROOT_INSIDE], bits, lane) != inside ||
        (inside && column_get(formulas.results[ROOT_BROKEN], bits, lane) != broken) ||
        (inside && !broken &&
         column_get(formulas.results[ROOT_OUTPUTS], bits, lane) != word_cut(value, bits)))
      ck_abort_msg("%s in %u-bit lanes: a formula of kind %d, at %u, %u", machine->name,
                   formulas.lane_bits, formula->items[formula->count - 1].kind, words[lane][0],
                   words[lane][1]);
  }
  formulas_close(&formulas);
}

START_TEST(formulas_mean_the_same_as_terms) {
  if (!simd_available((Simd)_i)) {
    test_skip("this processor or build lacks the back end");
    return;
  }
  simd_force((Simd)_i);
  Random random = {7 + (uint64_t)_i};
  for (uint32_t m = 0; machine_at(m); m++)
    for (uint32_t round = 0; round < 600; round++) {
      Input inputs[INPUTS];
      Output output = {.at = AT_STREAM};
      for (size_t i = 0; i < INPUTS; i++)
        inputs[i] = random_input(&random, machine_at(m));
      inputs[INPUTS - 1].is_array = true;
      inputs[INPUTS - 1].ascending = round % 8 == 0;
      inputs[INPUTS - 1].count = random_below(&random, ARRAY + 1);
      random_formula(&random, 1 + round % 4, &output.value);
      const Spec spec = {.contract = {.machine = machine_at(m)},
                         .inputs = inputs,
                         .input_count = INPUTS,
                         .outputs = &output,
                         .output_count = 1,
                         .has_formulas = true};
      DomainPart part = {0};
      part_at_level(&spec, 0, NULL, &part);
      compare_formula_lanes(&spec, &part, &random);
      free(part.items);
      free(output.value.items);
    }
}

static Finding try_every_input(Check *check, const DomainPart *part) {
  const uint32_t bits = check->program->machine->bits;
  for (int64_t x = part->items[0].min; x <= part->items[0].max; x++)
    for (int64_t y = part->items[1].min; y <= part->items[1].max; y++) {
      Word words[] = {word_cut(x, bits), word_cut(y, bits)};
      if (check_input(check, &(Words){words, 2, 2}, NULL, NULL))
        return FINDING_WRONG;
    }
  return FINDING_RIGHT;
}

static Finding find_by(Finding (*schedule)(Check *, const DomainPart *), const Spec *spec,
                       const Program *program, Solver *solver) {
  Verdict verdict = {0};
  DomainPart part = {0};
  Check check = {.spec = spec,
                 .program = program,
                 .verdict = &verdict,
                 .solver = solver,
                 .budget = {0.05, {0}}};
  part_at_level(spec, 0, NULL, &part);
  const Finding finding = schedule(&check, &part);
  free(part.items);
  verdict_free(&verdict);
  return check.outside_core ? FINDING_HOPELESS : finding;
}

// Two small inputs in registers, and one result there besides whatever is written.
static Spec small_spec(Random *random, const Machine *machine, Input *inputs, Output *outputs) {
  static char name[] = "x";
  const bool fragment = random_below(random, 3) == 0;
  for (int32_t i = 0; i < 2; i++) {
    const int64_t low = machine->is_signed ? -(int64_t)random_below(random, 4) : 0;
    inputs[i] = (Input){.name = name,
                        .min = low,
                        .max = low + 2 + random_below(random, 6),
                        .is_unsigned = low == 0,
                        .count_input = NO_INPUT,
                        .at = i};
  }
  outputs[0] = (Output){.at = 0};
  outputs[1] = (Output){.at = AT_STREAM};
  return (Spec){.source = {.name = name, .text = name},
                .contract = {machine, fragment, .inputs = 3, .results = fragment ? 5 : 1,
                             .preserved = fragment ? 4 : 0},
                .inputs = inputs,
                .input_count = 2,
                .outputs = outputs,
                .output_count = 2};
}

static void random_pair(Random *random, const Machine *machine, bool fragment, Program *reference,
                        Program *mutant) {
  const uint32_t rare = 1U << OP_READ | 1U << OP_POP | 1U << OP_RETURN;
  const CodeShape shape = {.registers = 2 + random_below(random, 2),
                           .without_kinds = random_below(random, 4) ? rare : 0,
                           .forward_only = random_below(random, 4) != 0};
  Code code;
  random_code(random, machine, shape, 3 + random_below(random, 6), &code);
  const uint32_t changed = random_below(random, code.count);
  for (uint8_t op = 0; !fragment && op < machine->op_count; op++)
    if (machine->ops[op].kind == OP_HALT)
      code.at[code.count++] = (Insn){.op = op};
  program_wrap(reference, machine, &code);
  code.at[changed] = random_insn(random, machine, shape, changed, code.count);
  program_wrap(mutant, machine, &code);
}

START_TEST(provers_agree_on_random_programs) {
  Random random = {8};
  Solver solver = {0};
  for (uint32_t m = 0; machine_at(m); m++) {
    // These programs have no source, so the core stands in for the machine's own interpreter.
    Machine machine = *machine_at(m);
    machine.run = core_run;
    machine.step_limit = 200;
    uint32_t agreed[2] = {0};
    for (uint32_t round = 0; round < 120; round++) {
      Input inputs[2];
      Output outputs[2];
      Program reference;
      Program mutant;
      Spec spec = small_spec(&random, &machine, inputs, outputs);
      spec.reference = &reference;
      random_pair(&random, &machine, spec.contract.fragment, &reference, &mutant);
      const Finding plain = find_by(try_every_input, &spec, &mutant, &solver);
      const Finding lanes = find_by(exhaust_part, &spec, &mutant, &solver);
      // Some wrong programs are enough for the solver, which takes longer.
      if (plain == FINDING_WRONG && lanes == FINDING_WRONG && round % 4)
        continue;
      const Finding solved = find_by(smt_prove_part, &spec, &mutant, &solver);
      const bool some_wrong =
          plain == FINDING_WRONG || lanes == FINDING_WRONG || solved == FINDING_WRONG;
      if (some_wrong && (lanes == FINDING_RIGHT || solved == FINDING_RIGHT))
        ck_abort_msg("%s, round %u: plain %d, lanes %d, solver %d", machine.name, round, plain,
                     lanes, solved);
      ck_assert(spec.contract.fragment || lanes == plain);
      if (lanes == solved && lanes <= FINDING_WRONG)
        agreed[lanes]++;
    }
    ck_assert_uint_ge(agreed[FINDING_RIGHT], 5);
    ck_assert_uint_ge(agreed[FINDING_WRONG], 5);
  }
  solver_close(&solver);
}

// The domain spans several chunks of blocks, and no range is a multiple of a vector.
START_TEST(lanes_miss_no_input) {
  static const int32_t lows[] = {-3, 1, -700}, highs[] = {33, 29, 300};
  Random random = {9 + (uint64_t)_i};
  int32_t at[3];
  for (size_t i = 0; i < 3; i++)
    at[i] = _i == 0 ? lows[i]
            : _i == 1
                ? highs[i]
                : lows[i] + (int32_t)random_below(&random, (uint32_t)(highs[i] - lows[i] + 1));
  char text[512];
  snprintf(
      text, sizeof text,
      "{'inputs': [{'name': 'x', 'min': -3, 'max': 33}, {'name': 'z', 'min': -700, 'max': 300},"
      "{'name': 'y', 'min': 1, 'max': 29}], 'outputs': ['x == %d && y == %d && z == %d']}",
      at[0], at[1], at[2]);
  Spec *spec = spec_must(text);
  Program *zero = assembled(spec->contract.machine, "WRITE 1, R0", NULL);
  Verdict verdict = {0};
  DomainPart part = {0};
  Check check = {.spec = spec,
                 .program = zero,
                 .verdict = &verdict,
                 .budget = {100, {0}},
                 .threads = 1 + (uint32_t)_i % 3};
  part_at_level(spec, 0, NULL, &part);
  ck_assert_int_eq(exhaust_part(&check, &part), FINDING_WRONG);
  ck_assert_int_eq(word_signed(verdict.counterexample.input.items[1], 16), at[2]);
  free(part.items);
  verdict_free(&verdict);
  program_free(zero);
  spec_free(spec);
}

// The flawed maximum is wrong only if x = y > z.
START_TEST(orders_include_ties) {
  static const char *const sources[] = {
      "READ R0, 0\nREAD R1, 0\nREAD R2, 0\nCMP R1, R0\nJN a\nMOV R0, R1\n"
      "a: CMP R2, R0\nJN b\nMOV R0, R2\nb: WRITE 1, R0",
      "READ R0, 0\nREAD R1, 0\nREAD R2, 0\nCMP R1, R0\nJZ c\nJN a\nMOV R0, R1\n"
      "a: CMP R2, R0\nJN b\nc: MOV R0, R2\nb: WRITE 1, R0"};
  Spec *spec = spec_must("{'inputs': [{'name': 'a', 'count': 3, 'min': -16384, 'max': 16383}],"
                         "'outputs': ['max(a[0], max(a[1], a[2]))']}");
  Program *program = assembled(spec->contract.machine, sources[_i], NULL);
  Verdict verdict = {0};
  DomainPart part = {0};
  Check check = {
      .spec = spec, .program = program, .verdict = &verdict, .budget = {1, {0}}, .inhabited = true};
  part_at_level(spec, 0, NULL, &part);
  ck_assert_int_eq(order_part(&check, &part, 1), _i ? FINDING_HOPELESS : FINDING_RIGHT);
  free(part.items);
  program_free(program);
  spec_free(spec);
}

SUITE(provers) {
  tcase_add_loop_test(tests, orders_include_ties, 0, 2);
  tcase_add_loop_test(tests, lanes_miss_no_input, 0, 9);
  tcase_add_loop_test(tests, formulas_mean_the_same_as_terms, 0, SIMD_COUNT);
  tcase_add_test(tests, provers_agree_on_random_programs);
}
