// Properties that every machine must have, on seeded random programs.
#include "tests/support/example.h"
#include "tests/support/random_code.h"
#include "vm/image/binary.h"
#include "vm/image/image.h"

#include <stdio.h>
#include <string.h>

enum { ROUNDS = 1200, STREAM = 4 };

static const char *const clashing_names[] = {"r0", "L1", "m0"};

static uint32_t machine_count(void) {
  uint32_t count = 0;
  while (machine_at(count))
    count++;
  return count;
}

START_TEST(printed_code_lifts_back_and_runs_as_the_core_says) {
  const Machine *machine = machine_at((uint32_t)_i);
  Random random = {1};
  uint32_t compared = 0;
  static Program wrapped;
  for (uint32_t round = 0; round < ROUNDS; round++) {
    Code code;
    Word stream[STREAM];
    Text text = {0};
    const Linkage linkage = {round % 3 ? NULL : clashing_names, 3, .fragment = round % 2};
    random_code(&random, machine, (CodeShape){0}, random_below(&random, 12), &code);
    machine->print(machine, &code, &linkage, &text);
    Program *program = assembled(machine, text_string(&text), &linkage);
    if (program->outside_core || program->warnings.length || code_compare(&code, &program->code) ||
        program->length != code_length(machine_as(machine, linkage.fragment), &code))
      ck_abort_msg("%s did not lift back:\n%s", machine->name, text_string(&text));
    const Start start = random_start(&random, machine, linkage.fragment, stream, STREAM);
    compared += check_core_agrees(program, program, &start, text_string(&text));
    // The search's cheaper view, which holds where it may emit every row.
    bool searched = true;
    for (uint32_t i = 0; i < code.count; i++)
      searched &= !machine->ops[code.at[i].op].unsearched;
    program_wrap(&wrapped, machine, &code);
    if (searched)
      check_core_agrees(&wrapped, program, &start, text_string(&text));
    program_free(program);
    text_free(&text);
  }
  ck_assert_uint_gt(compared, ROUNDS / 4);
}
END_TEST

static void run_one(const Machine *machine, Insn insn, const Start *start, Run *run) {
  static Program program;
  // A taken jump passes over the second instruction, which has no effect of its own.
  Code code = {2, {insn, {.target = 2}}};
  while (machine->ops[code.at[1].op].kind != OP_JUMP)
    code.at[1].op++;
  code.at[0].target = 2;
  program_wrap(&program, machine, &code);
  core_run(&program, start, NULL, run);
}

static bool stays_within(Effects effects, const Start *start, const Run *run) {
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    if (run->registers[i] != start->registers[i] && !(effects.writes >> i & 1))
      return false;
  const bool went_on = run->steps == 2;
  const bool jumped = !went_on && !run->fault && !run->halted;
  return !((run->flags ^ start->flags) & ~effects.writes_flags) &&
         (effects.can_fault || !run->fault) &&
         (effects.does_io || (!run->reads && !run->output.count)) &&
         (effects.writes_memory || effects.uses_stack || !run->left_traces) &&
         (effects.falls_through || !went_on) && (effects.has_target || !jumped);
}

static Start change_what_is_not_read(Random *random, const Machine *machine, Effects effects,
                                     Start start) {
  for (uint32_t i = 0; i < machine->register_count; i++)
    if (!(effects.reads >> i & 1))
      start.registers[i] = random_word(random, machine);
  start.flags ^= (uint8_t)(random_below(random, ALL_FLAGS + 1) & ~(uint32_t)effects.reads_flags);
  start.memory_seed ^= !effects.reads_memory && !effects.writes_memory ? 2U : 0U;
  return start;
}

static bool same_results(Effects effects, const Run *left, const Run *right) {
  if (left->fault || right->fault)
    return left->fault == right->fault;
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    if (effects.writes >> i & 1 && left->registers[i] != right->registers[i])
      return false;
  return !((left->flags ^ right->flags) & effects.writes_flags) && left->steps == right->steps &&
         left->left_traces == right->left_traces && left->output.count == right->output.count &&
         (!left->output.count || left->output.items[0] == right->output.items[0]);
}

// Both ways: nothing undeclared is changed or matters, and all that is written is overwritten.
START_TEST(declared_effects_agree_with_execution) {
  const Machine *machine = machine_at((uint32_t)_i);
  Random random = {2};
  Run first = {0};
  Run second = {0};
  for (uint32_t round = 0; round < ROUNDS * 2; round++) {
    Word stream[1];
    const Insn insn = random_insn(&random, machine, (CodeShape){0}, 0, 2);
    const Effects effects = insn_effects(machine, &insn);
    const Start start = random_start(&random, machine, true, stream, round % 8 ? 1 : 0);
    const Start other = change_what_is_not_read(&random, machine, effects, start);
    run_one(machine, insn, &start, &first);
    run_one(machine, insn, &other, &second);
    if (!stays_within(effects, &start, &first) || !same_results(effects, &first, &second))
      ck_abort_msg("%s: %s in round %u", machine->name, machine->ops[insn.op].mnemonic, round);
  }
  run_free(&first);
  run_free(&second);
}
END_TEST

// Any instruction of the machine, with literals that often point into the program itself.
static void add_random_native(Random *random, const Machine *machine, uint32_t lines, Text *text) {
  const Encoding *encoding = machine->encoding;
  const uint32_t common = encoding->form_count < 34 ? encoding->form_count : 34;
  Native native = {.form = &encoding->forms[random_below(
                       random, random_below(random, 8) ? common : encoding->form_count)]};
  for (uint32_t i = 0; native.form->roles[i]; i++) {
    const char role = native.form->roles[i];
    Operand *operand = &native.operands[i];
    while (!(operand->kind & encoding_kinds(encoding, role)))
      operand->kind = (uint8_t)(1U << random_below(random, random_below(random, 3) ? 2 : 4));
    if (operand->kind & (OPERAND_REGISTER | OPERAND_INDIRECT))
      operand->value =
          random_below(random, random_below(random, 20) ? 4 : encoding->register_count);
    else if (role != ROLE_PORT && role != ROLE_COUNT)
      operand->value = random_below(random, 4) ? encoding->origin + random_below(random, 4 * lines)
                                               : random_word(random, machine);
  }
  char label[16];
  (void)snprintf(label, sizeof label, "L%u", random_below(random, lines + 1));
  native_print(encoding, &native, random_below(random, 10) ? label : NULL, text);
}

static void add_random_source(Random *random, const Machine *machine, Text *text) {
  const uint32_t lines = 1 + random_below(random, 7);
  for (uint32_t i = 0; i < lines; i++) {
    text_add(text, "L%u: ", i);
    if (random_below(random, 8))
      add_random_native(random, machine, lines, text);
    else if (machine->encoding->data_is_named)
      text_add(text, "int D%u %u", i, random_below(random, 30));
    else
      text_add(text, ".word %u", random_below(random, 30));
    text_add(text, "\n");
  }
  text_add(text, "L%u:\n", lines);
}

START_TEST(a_lift_holds_for_any_source) {
  const Machine *machine = machine_at((uint32_t)_i);
  Random random = {3};
  uint32_t compared = 0;
  for (uint32_t round = 0; round < ROUNDS * 4; round++) {
    Text text = {0};
    Word stream[STREAM];
    add_random_source(&random, machine, &text);
    Program *program = assembled(machine, text.bytes, NULL);
    Start start = random_start(&random, machine, round % 2, stream, STREAM);
    for (uint32_t i = 0; i < 3; i++)
      start.registers[i] = machine->encoding->origin + random_below(&random, 24);
    compared += !program->outside_core && check_core_agrees(program, program, &start, text.bytes);
    program_free(program);
    text_free(&text);
  }
  ck_assert_uint_gt(compared, ROUNDS / 4);
}
END_TEST

// Returns whether the binary was accepted.
static bool check_round_trip(const Machine *machine, const Text *bytes) {
  Text listing = {0};
  Text again = {0};
  Error error;
  const bool accepted = binary_disassemble(machine, "binary", bytes, &listing, &error);
  if (accepted) {
    Program *program = assembled(machine, listing.bytes, NULL);
    binary_write(program, &again);
    if (again.length != bytes->length || memcmp(again.bytes, bytes->bytes, again.length) != 0)
      ck_abort_msg("%s gave other bytes for\n%s", machine->name, listing.bytes);
    program_free(program);
  } else if (strncmp(error.message, "byte ", 5) != 0) {
    ck_abort_msg("no place in: %s", error.message);
  }
  text_free(&listing);
  text_free(&again);
  return accepted;
}

START_TEST(binaries_round_trip) {
  const Machine *machine = machine_at((uint32_t)_i);
  Random random = {4};
  uint32_t accepted = 0;
  uint32_t refused = 0;
  for (uint32_t round = 0; round < ROUNDS; round++) {
    Text text = {0};
    Text bytes = {0};
    add_random_source(&random, machine, &text);
    Program *program = assembled(machine, text.bytes, NULL);
    binary_write(program, &bytes);
    const bool all_code = !strstr(text.bytes, ".word") && !strstr(text.bytes, "int ");
    const bool whole = check_round_trip(machine, &bytes);
    accepted += whole && all_code;
    bytes.bytes[random_below(&random, (uint32_t)bytes.length)] = (char)random_next(&random);
    bytes.length -= random_below(&random, 4) == 0;
    refused += !check_round_trip(machine, &bytes);
    program_free(program);
    text_free(&text);
    text_free(&bytes);
  }
  ck_assert_uint_gt(accepted, ROUNDS / 2);
  ck_assert_uint_gt(refused, ROUNDS / 10);
}
END_TEST

SUITE(machines) {
  const int32_t count = (int32_t)machine_count();
  tcase_add_loop_test(tests, printed_code_lifts_back_and_runs_as_the_core_says, 0, count);
  tcase_add_loop_test(tests, declared_effects_agree_with_execution, 0, count);
  for (int32_t i = 0; i < count; i++)
    if (machine_at((uint32_t)i)->encoding) {
      tcase_add_loop_test(tests, a_lift_holds_for_any_source, i, i + 1);
      tcase_add_loop_test(tests, binaries_round_trip, i, i + 1);
    }
}
