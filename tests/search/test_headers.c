// Holds a result's header to its words. Random programs are made from whatever the assembler
// accepts, with no look at the search's table. Each becomes a spec, and unless a phrase of the
// header leaves it out, the search must find a program that is no longer.
#include "base/alloc.h"
#include "base/random.h"
#include "tests/support/command.h"
#include "vm/core/run.h"

#include <regex.h>
#include <stdlib.h>

enum { LINES = 400, CASES = 16, LEAST_CASES = 10, PLANTED = 24, MOST_LINES = 3, STEPS = 2000 };

// A program with a line that matches `pattern` is outside the space, if the header has `phrase`.
typedef struct {
  const char *pattern, *phrase;
} Exclusion;

// The mnemonics come from each machine's own document. `@` stands for a label.
typedef struct {
  const char *machine, *mnemonics, *operands, *constants, *before, *after;
  Exclusion exclusions[8];
} Dialect;

static const Dialect dialects[] = {
    {"cosmo8",
     "MOV|CMP|ADD|SUB|NOT|AND|OR|XOR|SHL|SHR|MUL|MOD|LOAD|STORE|JMP|JZ|JNZ|JN|JC|CALL|RET|PUSH|POP|"
     "READ|WRITE|NOP|HLT",
     "R0|R0|R1|0|3|-77|[3]|[R0]|@",
     "0,3,-77",
     "READ R0, 0\n",
     "WRITE 0, R0\n",
     {{0}}},
    {"synacor",
     "halt|set|push|pop|eq|gt|jmp|jt|jf|add|mult|mod|and|or|not|rmem|wmem|call|ret|noop",
     "r0|r0|r1|r2|3|2500|@",
     "3,2500",
     "",
     "",
     {{"(jmp|j[tf] [^,]*,) r", "computed jump"},
      {"(jmp|j[tf] [^,]*,) [0-9]", "start of an instruction"},
      {"call|ret", "no call or ret"},
      {"(wmem|rmem r.,) (r|3)", "below 2048"}}},
    {"risa",
     "movimm|mov|load|store|add|sub|cmp|jmp|jmpz|jmpnz|halt",
     "r0|r0|r1|r2|3|2500|@",
     "3,2500",
     "",
     "halt\n",
     {{"jmp[nz]* [0-9]", "start of an instruction"}, {"(store|load r.,) 3", "from 2048"}}},
    {"sphinx",
     "mov|add|sub|mul|div|mod|and|or|xor|asl|asr|lws|lwc|lbs|lbc|lwso|lwco|lbso|lbco|sws|sbs|swso|"
     "sbso|yield|j @\nheq|j @\nhne|j @\nhlt|j @\nhle|j @\nhgt|j @\nhge|j @\nhltu|j @\nhgeu",
     "[r0]|[r0]|[r1]|{x}|{y}|3|-77|40000",
     "3,-77,-25536",
     "%section const\nx: .word 0\ny: .word 0\n%section state\nr0: .word 0\nr1: .word 0\n"
     "%section code\n",
     "yield [r0]\n",
     {{"as[lr]", "shifts"},
      {"^[ls][wb][sc]", "loads, stores"},
      {"h..u", "unsigned"},
      {"40000", "immediates from"},
      {"(div|mod) .*[]}]$", "division by 0"}}},
    {"nebula",
     "NOP|MOV|PUSH|POP|ADD|SUB|MUL|DIV|MOD|OR|AND|XOR|NEG|ABS|NOT|INC|DEC|FADD|FMUL|FNEG|FLOOR|JMP|"
     "JMPE|JMPNE|JMPL|JMPLE|JMPG|JMPGE|CMP|UCMP|FCMP|CALL|RET|ENTER|LEAVE|HALT",
     "rax|rax|rax|rbx|rcx|3|2500|[2500]|rflags|@",
     "3,2500",
     "",
     "HALT\n",
     {{"^F", "no floats"},
      {"CALL|RET|ENTER|LEAVE", "CALL, RET, ENTER or LEAVE"},
      {"rflags", "rflags"},
      {"JMP[A-Z]* [r[]", "computed jump"},
      {"JMP[A-Z]* [0-9]", "start of an instruction"},
      {"^([^M]..|MUL|MOD|OR).*\\[", "memory only through MOV"}}},
};

static const char *const input_names[] = {"x", "y"};

typedef struct {
  const Machine *machine;
  const Dialect *dialect;
  Random random;
  Word inputs[CASES][2];
} Planting;

// What a program gives for each input; empty where it faults or takes too long.
typedef struct {
  char outputs[CASES][64];
  uint32_t length;
} PlantedBehaviour;

static void add_choice(Random *random, const char *choices, Text *text) {
  uint32_t count = 1;
  for (const char *at = choices; *at; at++)
    count += *at == '|';
  for (uint32_t skip = random_below(random, count); skip; skip--)
    choices = strchr(choices, '|') + 1;
  text_add(text, "%.*s", (int)strcspn(choices, "|"), choices);
}

static Program *assemble(const Planting *planting, const Text *text) {
  const bool named = planting->machine->inputs_in_registers;
  const Source source = {.name = "planted", .text = text->bytes, .length = text->length};
  Error error;
  return program_assemble(planting->machine, &source,
                          &(Linkage){.input_names = input_names, .input_count = named ? 2 : 0},
                          &error);
}

// A line that is NULL is left out. Its `@` becomes the label of the line `targets` gives.
static Text program_text(const Planting *planting, const char *const *lines,
                         const uint32_t *targets, uint32_t count) {
  Text text = {0};
  text_add(&text, "%s", planting->dialect->before);
  for (uint32_t i = 0; i < count; i++) {
    text_add(&text, "L%u:\n", i);
    for (const char *at = lines[i] ? lines[i] : ""; *at; at++)
      *at == '@' ? text_add(&text, "L%u", targets[i]) : text_add(&text, "%c", *at);
    text_add(&text, "\n");
  }
  text_add(&text, "L%u:\n%s", count, planting->dialect->after);
  if (planting->machine->rules && planting->machine->on_off_end)
    text_add(&text, "HLT\n");
  if (planting->machine->jump_length && strstr(text.bytes, "j L"))
    text_add(&text, "flag done\nspin: j spin\n");
  return text;
}

// The assembler alone decides which operands a mnemonic takes. A label is only ever a target, since
// as a value it would be a constant outside the pool.
static char *accepted_line(Planting *planting) {
  Text mnemonic = {0};
  add_choice(&planting->random, planting->dialect->mnemonics, &mnemonic);
  for (uint32_t tries = 0; tries < 200; tries++) {
    Text line = {0};
    text_add(&line, "%s", mnemonic.bytes);
    for (uint32_t i = 0, count = random_below(&planting->random, 4); i < count; i++) {
      text_add(&line, i ? ", " : " ");
      add_choice(&planting->random, planting->dialect->operands, &line);
    }
    const char *label = strchr(line.bytes + mnemonic.length, '@');
    const bool jumps = strchr("jJ", line.bytes[0]) || !strcasecmp(mnemonic.bytes, "call");
    Text text = program_text(planting, (const char *[]){line.bytes}, (uint32_t[]){0}, 1);
    Program *program = !label || (jumps && !label[1]) ? assemble(planting, &text) : NULL;
    text_free(&text);
    if (program) {
      program_free(program);
      text_free(&mnemonic);
      return line.bytes;
    }
    text_free(&line);
  }
  text_free(&mnemonic);
  return accepted_line(planting);
}

static PlantedBehaviour behaviour_of(const Planting *planting, const Text *text) {
  const Machine *machine = planting->machine;
  Program *program = assemble(planting, text);
  PlantedBehaviour behaviour = {.length = program ? program->length : 0};
  Run run = {0};
  for (uint32_t i = 0; program && i < CASES; i++) {
    const Word *input = planting->inputs[i];
    Start start = {.stream = input, .stream_count = machine->inputs_in_registers ? 0 : 2};
    if (machine->inputs_in_registers)
      memcpy(&start.registers[machine->first_input_register], input, 2 * sizeof(Word));
    program_run(program, &start, &(RunOptions){.step_limit = STEPS / 10}, &run);
    Text outputs = {0};
    if (machine->outputs_in_registers)
      text_add(&outputs, "%u", run.registers[0]);
    for (size_t k = 0; k < run.output.count; k++)
      text_add(&outputs, "%s%u", k ? "," : "", word_cut(run.output.items[k], machine->bits));
    if (!run.fault && outputs.length && outputs.length < sizeof behaviour.outputs[i])
      memcpy(behaviour.outputs[i], outputs.bytes, outputs.length);
    text_free(&outputs);
  }
  run_free(&run);
  program_free(program);
  return behaviour;
}

static bool is_excluded(const Planting *planting, const char *line, const char *header) {
  bool excluded = false;
  for (const Exclusion *it = planting->dialect->exclusions; it->pattern && !excluded; it++) {
    regex_t pattern;
    ck_assert_int_eq(regcomp(&pattern, it->pattern, REG_EXTENDED | REG_NEWLINE | REG_NOSUB), 0);
    excluded = strstr(header, it->phrase) && !regexec(&pattern, line, 0, NULL, 0);
    regfree(&pattern);
  }
  return excluded;
}

static Outcome search_for(const Planting *planting, const PlantedBehaviour *behaviour,
                          const char *constants) {
  Text spec = {0};
  text_add(&spec, "{\"isa\": \"%s\", \"inputs\": [\"x\", \"y\"], \"tests\": [",
           planting->machine->name);
  for (uint32_t i = 0; i < CASES; i++)
    if (behaviour->outputs[i][0])
      text_add(&spec, "{\"input\": [%u, %u], \"expected\": [%s]},", planting->inputs[i][0],
               planting->inputs[i][1], behaviour->outputs[i]);
  text_add(&spec, "]}");
  const char *path = temp_file("planted.json", spec.bytes);
  text_free(&spec);
  const char *rules = planting->machine->rules;
  return shell("c8opt %s %s%s --threads 1 --max-len %u --constants=%s", path,
               rules ? "--rules " : "", rules ? rules : "", behaviour->length, constants);
}

// A program with a line to spare would hide a gap in the search, and so would a constant one.
static bool is_telling(const Planting *planting, const char **lines, const uint32_t *targets,
                       uint32_t count, const PlantedBehaviour *whole) {
  uint32_t runs = 0;
  bool varies = false;
  for (uint32_t i = 0; i < CASES; i++) {
    runs += whole->outputs[i][0] != '\0';
    varies |= i && whole->outputs[i][0] && whole->outputs[i - 1][0] &&
              strcmp(whole->outputs[i], whole->outputs[i - 1]) != 0;
  }
  bool telling = runs >= LEAST_CASES && varies;
  for (uint32_t i = 0; i < count && telling; i++) {
    const char *line = lines[i];
    lines[i] = NULL;
    Text text = program_text(planting, lines, targets, count);
    const PlantedBehaviour without = behaviour_of(planting, &text);
    lines[i] = line;
    text_free(&text);
    telling = false;
    for (uint32_t k = 0; k < CASES; k++)
      telling |= whole->outputs[k][0] && strcmp(whole->outputs[k], without.outputs[k]) != 0;
  }
  return telling;
}

static bool plant_one(Planting *planting, char *const *allowed, uint32_t count) {
  const char *lines[MOST_LINES];
  uint32_t targets[MOST_LINES];
  for (uint32_t i = 0; i < count; i++) {
    lines[i] = allowed[random_below(&planting->random, LINES)];
    targets[i] = random_below(&planting->random, count + 1);
  }
  Text text = program_text(planting, lines, targets, count);
  const PlantedBehaviour behaviour = behaviour_of(planting, &text);
  const bool telling = is_telling(planting, lines, targets, count, &behaviour);
  if (telling) {
    const bool sweeps =
        count == 1 && !strstr(text.bytes, "j L") && random_below(&planting->random, 2);
    const Outcome outcome =
        search_for(planting, &behaviour, sweeps ? "any" : planting->dialect->constants);
    ck_assert_msg(outcome.status == 0, "%s\n%s%s", text.bytes, outcome.out, outcome.err);
  }
  text_free(&text);
  return telling;
}

// C8OPT_PLANTED sets the number of programs for each machine, and allows longer ones.
START_TEST(no_lower_bound_exceeds_a_program_that_keeps_to_the_header) {
  const char *wanted = getenv("C8OPT_PLANTED");
  Planting planting = {machine_at((uint32_t)_i), dialects, .random = {(uint64_t)_i + 1}};
  while (strcmp(planting.dialect->machine, planting.machine->name) != 0)
    ck_assert(++planting.dialect < dialects + COUNT_OF(dialects));
  PlantedBehaviour hard = {.length = 1};
  for (uint32_t i = 0; i < CASES; i++) {
    for (uint32_t k = 0; k < 2; k++)
      planting.inputs[i][k] =
          word_cut(i % 2 ? (int64_t)random_next(&planting.random) >> 8
                         : (int64_t)random_below(&planting.random, 12) - 2 + 16 * i * k,
                   planting.machine->bits);
    hard.outputs[i][0] = (char)('0' + i * i % 7);
  }
  const char *header = search_for(&planting, &hard, planting.dialect->constants).out;
  assert_contains(header, "instructions: all of");

  char *allowed[LINES];
  for (uint32_t i = 0; i < LINES; i++)
    while (is_excluded(&planting, allowed[i] = accepted_line(&planting), header))
      free(allowed[i]);
  const uint32_t count = wanted ? (uint32_t)strtoul(wanted, NULL, 10) : PLANTED;
  for (uint32_t i = 0; i < count; i++)
    while (!plant_one(&planting, allowed, 1 + i % (wanted ? MOST_LINES : MOST_LINES - 1)))
      continue;
  for (uint32_t i = 0; i < LINES; i++)
    free(allowed[i]);
}
END_TEST

START_TEST(a_literal_may_come_first_under_judge_rules) {
  const Outcome outcome = shell("c8opt tests/data/faults/judge_lit.json");
  assert_contains(outcome.out, "4 instructions");
  assert_contains(outcome.out, "SUB R0, 5, R0");
  const char *spec =
      temp_file("far.json", "{rules: 'judge', tests: [{input: [1], expected: [1233]},"
                            "{input: [40], expected: [1194]}, {input: [-7], expected: [1241]}]}");
  assert_contains(shell("c8opt %s --constants any", spec).out, "SUB R0, 1234, R0");
}
END_TEST

START_TEST(the_documents_forms_are_preferred) {
  static const char *const formulas[] = {"-x", "~x", "(x + 3) * 5", "x & -x", "(-1 - x) * x"};
  for (size_t i = 0; i < COUNT_OF(formulas); i++) {
    const char *saved = temp_path("found.asm");
    assert_status(shell("echo \"{inputs: ['x'], outputs: ['%s']}\" | c8opt - --rules judge -o %s",
                        formulas[i], saved),
                  0);
    assert_status(shell("c8opt run %s --rules isa --input 1", saved), 0);
  }
}
END_TEST

START_TEST(preserved_registers_leave_the_budget_alone) {
  assert_contains(shell("c8opt tests/data/faults/regs_preserve.json --registers 3 --max-len 3").out,
                  "3 instructions");
}
END_TEST

static bool pool_has(const char *tests, json_int_t constant) {
  const json_t *result =
      outcome_json(shell("echo '{tests: [%s]}' | c8opt - --max-len 1 --json", tests));
  const json_t *pool = json_object_get(json_object_get(result, "space"), "constants");
  bool has = false;
  for (size_t i = 0; i < json_array_size(pool); i++)
    has |= json_integer_value(json_array_get(pool, i)) == constant;
  return has;
}

START_TEST(the_tests_suggest_constants) {
  assert_contains(shell("c8opt tests/data/faults/ratio.json").out, "4 instructions");
  const char *line = "{input: [4, 1, 9, 30], expected: [57, 18, 122, 395]}";
  ck_assert(pool_has(line, 13) && pool_has(line, 5));
  ck_assert(pool_has("{input: [100, 37, 250, 9], expected: [8, 14, 20, 9]}", 23));
  ck_assert(pool_has("{input: [100, 37, 250, 9], expected: [16, 6, 41, 1]}", 6));
  ck_assert(pool_has("{input: [1, 37, 250, 1000], expected: [84, 112, 175, 957]}", 85));
  ck_assert(pool_has("{input: [255, 37, 250, 1000], expected: [60, 36, 56, 40]}", 60));
  ck_assert(!pool_has("{input: [100, 37, 250, 9], expected: [811, 4, 77, 190]}", 711));
}
END_TEST

SUITE(headers) {
  int32_t machines = 0;
  while (machine_at((uint32_t)machines))
    machines++;
  tcase_add_loop_test(tests, no_lower_bound_exceeds_a_program_that_keeps_to_the_header, 0,
                      machines);
  tcase_add_test(tests, a_literal_may_come_first_under_judge_rules);
  tcase_add_test(tests, the_documents_forms_are_preferred);
  tcase_add_test(tests, preserved_registers_leave_the_budget_alone);
  tcase_add_test(tests, the_tests_suggest_constants);
}
