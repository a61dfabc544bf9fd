// A fragment that ends well on its own must do the same wherever it is pasted.
#include "tests/support/example.h"
#include "tests/support/random_code.h"

#include <ctype.h>
#include <string.h>

enum { ROUNDS = 2500, STREAM = 4, MARKED_REGISTER = 7, MARK = 77 };

static const Linkage as_fragment = {.fragment = true};

// A host jumps over some halts to the fragment, and afterwards sets the marked register.
static const struct {
  const char *machine, *opening, *halt, *closing;
} hosts[] = {
    {"cosmo8", "PUSH 1\nJMP paste\n", "HLT\n", "MOV R7, 77\nHLT\n"},
    {"synacor", "push 1\njmp paste\n", "halt\n", "set r7, 77\nhalt\n"},
    {"risa", "jmp paste\n", "halt\n", "movimm r7 77\nhalt\n"},
    {"sphinx", "%section state\nr7: .word 0\n%section code\nj paste\nhalt\n", "halt\n",
     "mov [r7], 77\nflag done\nwait: j wait\nhalt\n"},
    {"nebula", "PUSH 1\nJMP paste\n", "HALT\n", "MOV null, 77\nHALT\n"},
};

static void paste(const Machine *machine, const char *fragment, uint32_t offset, Text *text) {
  size_t host = 0;
  while (strcmp(hosts[host].machine, machine->name) != 0)
    host++;
  static const char section[] = "%section code\n";
  const char *code = strstr(fragment, section);
  if (code)
    text_add_bytes(text, fragment, (size_t)(code - fragment));
  text_add(text, "%s", hosts[host].opening);
  while (offset--)
    text_add(text, "%s", hosts[host].halt);
  text_add(text, "paste:\n%s%s", code ? code + strlen(section) : fragment, hosts[host].closing);
}

// Small numbers and calls are frequent, so that data gets returned to and addresses get popped.
// Now and then a target loses its L and becomes a number.
static void write_random_fragment(Random *random, const Machine *machine, Text *text) {
  Code code;
  random_code(random, machine, (CodeShape){.without_kinds = 1U << OP_HALT},
              1 + random_below(random, 6), &code);
  for (uint32_t i = 0; i < code.count && machine->stack_depth; i++) {
    Insn *insn = &code.at[i];
    const bool on_stack = random_below(random, 2);
    while (on_stack && !insn_effects(machine, insn).uses_stack)
      *insn = random_insn(random, machine, (CodeShape){0}, i, code.count);
    if (insn->a.kind == OPERAND_IMMEDIATE)
      insn->a.value = random_below(random, 2 * code.count);
  }
  machine->print(machine, &code, &as_fragment, text);
  text_add(text, "\n");
  for (char *at = text->bytes; (at = strstr(at, " L")); at++)
    if (isdigit((uint8_t)at[2]) && random_below(random, 8) == 0)
      at[1] = ' ';
}

static bool ends_alike(const Run *alone, const Run *pasted) {
  bool alike = !pasted->fault && pasted->registers[MARKED_REGISTER] == MARK &&
               pasted->output.count == alone->output.count &&
               memcmp(pasted->registers, alone->registers, MARKED_REGISTER * sizeof(Word)) == 0;
  for (size_t i = 0; alike && i < alone->output.count; i++)
    alike = pasted->output.items[i] == alone->output.items[i];
  return alike;
}

START_TEST(a_fragment_that_ends_well_does_so_in_any_host) {
  const Machine *machine = machine_at((uint32_t)_i);
  const RunOptions options = {.step_limit = 200};
  Random random = {5};
  Run alone = {0};
  Run pasted = {0};
  uint32_t compared = 0;
  uint32_t dependent = 0;
  for (uint32_t round = 0; round < ROUNDS; round++) {
    Text fragment = {0};
    Word stream[STREAM];
    write_random_fragment(&random, machine, &fragment);
    Program *program = assembled(machine, fragment.bytes, &as_fragment);
    Start start = random_start(&random, machine, false, stream, STREAM);
    start.fragment = true;
    program_run(program, &start, &options, &alone);
    dependent += alone.fault == FAULT_POSITION_DEPENDENT;
    const bool ends_well = !alone.fault && !alone.halted && !alone.left_traces;
    if (ends_well && !program->outside_core && check_core_agrees(program, program, &start, "")) {
      Text whole = {0};
      paste(machine, fragment.bytes, random_below(&random, 40), &whole);
      Program *host = assembled(machine, whole.bytes, NULL);
      start.fragment = false;
      program_run(host, &start, NULL, &pasted);
      if (!ends_alike(&alone, &pasted))
        ck_abort_msg("%s: the fragment ends otherwise in\n%s", machine->name, whole.bytes);
      compared++;
      program_free(host);
      text_free(&whole);
    }
    program_free(program);
    text_free(&fragment);
  }
  ck_assert_uint_gt(compared, ROUNDS / 20);
  ck_assert_uint_gt(dependent, ROUNDS / 100);
  run_free(&alone);
  run_free(&pasted);
}
END_TEST

static const struct {
  const char *machine, *source;
  Fault fault;
  bool halts, in_core;
} rulings[] = {
    {"cosmo8", "CALL f\nJMP end\nf: PUSH 3\nPOP R0\nRET\nend:", FAULT_NONE, false, true},
    {"cosmo8", "PUSH -1\nRET", FAULT_POSITION_DEPENDENT, false, true},
    {"cosmo8", "PUSH 2\nRET", FAULT_POSITION_DEPENDENT, false, true},
    {"cosmo8", "CALL f\nf: POP R0", FAULT_POSITION_DEPENDENT, false, true},
    {"cosmo8", "MOV R0, R1\nJMP 200", FAULT_POSITION_DEPENDENT, false, false},
    {"cosmo8", "here: LOAD R0, here", FAULT_POSITION_DEPENDENT, false, false},
    {"synacor", "call f\njmp end\nf: ret\nend:", FAULT_NONE, false, true},
    {"synacor", "call f\nf: pop r0", FAULT_POSITION_DEPENDENT, false, true},
    {"synacor", "jmp 2", FAULT_POSITION_DEPENDENT, false, false},
    {"synacor", "set r0 5\njmp r0", FAULT_NONE, true, false},
    {"synacor", "set r0 end\njmp r0\nend:", FAULT_NONE, false, false},
    {"synacor", "rmem r0 t\nt: .word 5", FAULT_POSITION_DEPENDENT, false, false},
    {"risa", "jmp 3", FAULT_POSITION_DEPENDENT, false, false},
    {"nebula", "PUSH 54\nRET 0", FAULT_POSITION_DEPENDENT, false, true},
    {"nebula", "int t 5\nMOV rax, [t]", FAULT_POSITION_DEPENDENT, false, false},
    {"sphinx", "j end\nheq 1, 2\nend:", FAULT_NONE, false, true},
    {"sphinx", "j 2\nhalt", FAULT_POSITION_DEPENDENT, false, false},
    {"sphinx", "j end\nheq 1, 2\nend: flag done\nw: j w", FAULT_NONE, true, true},
    {"sphinx", "here: yield here", FAULT_NONE, false, false},
};

START_TEST(what_ties_a_fragment_to_an_address_is_found) {
  Program *program =
      assembled(machine_find(rulings[_i].machine, NULL), rulings[_i].source, &as_fragment);
  Run run = {0};
  program_run(program, &(Start){.fragment = true}, NULL, &run);
  ck_assert_msg(run.fault == rulings[_i].fault && run.halted == rulings[_i].halts &&
                    !program->outside_core == rulings[_i].in_core,
                "%s: %s", rulings[_i].source, fault_sentence(run.fault));
  run_free(&run);
  program_free(program);
}
END_TEST

SUITE(fragments) {
  for (int32_t i = 0; machine_at((uint32_t)i); i++)
    tcase_add_loop_test(tests, a_fragment_that_ends_well_does_so_in_any_host, i, i + 1);
  tcase_add_loop_test(tests, what_ties_a_fragment_to_an_address_is_found, 0,
                      (int32_t)COUNT_OF(rulings));
}
