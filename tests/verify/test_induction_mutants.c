// Holds induction, on its own, to the prover that runs every input, on domains small enough for
// that. The programs are mutants of right ones and of random loops. C8OPT_MUTANTS sets how many
// each test tries, in tens.
#include "base/alloc.h"
#include "tests/support/command.h"
#include "tests/support/induction_probe.h"
#include "tests/support/random_code.h"

#include <stdio.h>
#include <stdlib.h>

static const double WORK_PER_MUTANT = 0.012;

typedef struct {
  uint32_t tried, right, proved, caught;
} MutantCounts;

static uint32_t mutants_wanted(void) {
  const char *wanted = getenv("C8OPT_MUTANTS");
  return wanted ? 10 * (uint32_t)strtoul(wanted, NULL, 10) : 20;
}

static bool is_right_on_every_input(const Spec *spec, const Program *program) {
  Verdict verdict = {0};
  Check check = {
      .spec = spec, .program = program, .verdict = &verdict, .budget = {1000, {0}}, .threads = 1};
  DomainPart part = {0};
  Finding finding = FINDING_RIGHT;
  for (uint32_t level = first_level(spec); level <= last_level(spec) && finding == FINDING_RIGHT;
       level++)
    for (PartCursor cursor = {level, 0};
         finding == FINDING_RIGHT && part_next(spec, &cursor, &part);)
      finding = exhaust_part(&check, &part);
  ck_assert_int_le(finding, FINDING_WRONG);
  free(part.items);
  verdict_free(&verdict);
  return finding == FINDING_RIGHT;
}

// Most mutants fail at once. So that half of those tried are subtle, the others are drawn again
// until they pass a few cases.
static Code draw_mutant(Random *random, const Spec *spec, const Code *original,
                        const Cases *cases) {
  const Machine *machine = spec->contract.machine;
  const size_t to_pass = random_below(random, 2) ? 0 : cases->count;
  for (uint32_t tries = 0;; tries++) {
    Code code = *original;
    for (uint32_t changes = 1 + random_below(random, 4) / 3; changes > 0; changes--) {
      const uint32_t index = random_below(random, code.count);
      code.at[index] = mutate_insn(random, machine, &code, index);
    }
    Program program = {0};
    Run run = {0};
    size_t passed = 0;
    program_wrap(&program, machine, &code);
    for (; passed < to_pass; passed++) {
      core_run(&program, &cases->items[passed].start, &(RunOptions){.step_limit = 2000}, &run);
      if (!case_passed(&spec->contract, &cases->items[passed], &run))
        break;
    }
    run_free(&run);
    if (code_compare(&code, original) != 0 && (passed == to_pass || tries > 300))
      return code;
  }
}

static void compare_provers(const Spec *spec, const Code *code, MutantCounts *counts) {
  Program program = {0};
  InductionProbe probe;
  program_wrap(&program, spec->contract.machine, code);
  const Finding finding = probe_open(&probe, spec, &program, WORK_PER_MUTANT);
  probe_close(&probe);
  const bool is_right = is_right_on_every_input(spec, &program);
  if (finding == (is_right ? FINDING_WRONG : FINDING_RIGHT)) {
    Text text = {0};
    spec->contract.machine->print(spec->contract.machine, code, &spec->linkage, &text);
    ck_abort_msg("induction misjudges a %s program:\n%s", is_right ? "right" : "wrong", text.bytes);
  }
  counts->tried++;
  counts->right += is_right;
  counts->proved += finding == FINDING_RIGHT;
  counts->caught += finding == FINDING_WRONG;
}

static void try_mutants(Random *random, const Spec *spec, const Code *original, uint32_t count,
                        MutantCounts *counts) {
  Cases cases = {0};
  Error error;
  for (uint32_t i = 0; i < 3; i++) {
    Case test;
    if (spec_random_case(spec, random, &test, &error) == CASE_MADE)
      LIST_PUSH(&cases, test);
  }
  for (uint32_t i = 0; i < count; i++) {
    const Code code = draw_mutant(random, spec, original, &cases);
    compare_provers(spec, &code, counts);
  }
  cases_free(&cases);
}

// A prover that gave up on everything would never disagree.
static void report(const char *name, MutantCounts counts) {
  if (getenv("C8OPT_MUTANTS"))
    printf("%s: of %u mutants %u are right; induction proves %u and refutes %u\n", name,
           counts.tried, counts.right, counts.proved, counts.caught);
  ck_assert_uint_ge(2 * (counts.proved + counts.caught), counts.tried);
}

#define LIST(least, most, low, high)                                                               \
  "\"inputs\": [{\"name\": \"n\", \"min\": " #least ", \"max\": " #most                            \
  "}, {\"name\": \"a\", \"count\": \"n\", \"min\": " #low ", \"max\": " #high "}]"
#define READ_LIST(most, low, high)                                                                 \
  "int n = input(1, " #most "), a[9]; for (int i = 0; i < n; i++) a[i] = input(" #low ", " #high   \
  ");"

// A spec is inputs with the file of a reference, or else the body of a model.
static const struct {
  const char *spec, *reference, *program;
} originals[] = {
    {LIST(1, 5, -1, 2), "specs/puzzles/rle.asm", "results/puzzles/rle.asm"},
    {LIST(1, 3, 1, 12), "specs/puzzles/gcd.asm", "tests/data/answers/gcd.alternate.asm"},
    {LIST(1, 4, -2, 2), "specs/puzzles/sort.asm", "tests/data/answers/sort.carry.asm"},
    {LIST(1, 4, 16380, 16383), "specs/puzzles/sort.asm", "results/puzzles/sort.asm"},
    {LIST(1, 4, -32768, -32765), "specs/puzzles/reverse.asm",
     "tests/data/answers/reverse.calls.asm"},
    {LIST(1, 4, -3, 3), "results/further/plain/streak.asm", "results/further/streak.asm"},
    {READ_LIST(4, -3, 3) "int best = 0, sum = 0; for (int i = 0; i < n; i++) { sum = max(0, sum + "
                         "a[i]); best = max(best, sum); } output(best);",
     NULL, "tests/data/loops/best-stretch.prefix.asm"},
    {READ_LIST(4, -4, 3) "int odds = 0; while (n--) odds += a[n] % 2 != 0; output(odds);", NULL,
     "tests/data/loops/count-odds.asm"},
    {READ_LIST(2, 0, 40) "for (int i = 0; i < n; i++) output(a[i] / 10 + a[i] % 10);", NULL,
     "tests/data/loops/digit-sums.asm"},
    {"int x = input(-2, 2);" READ_LIST(
         3, 32764,
         32767) "unsigned v = 0; for (int i = 0; i < n; i++) v = v * x + a[i]; output(v);",
     NULL, "tests/data/loops/horner.asm"},
    {"int stack[3], depth = 0, count = 0; for (int x; (x = input(-1, 2)) != 0;) { assume(++count "
     "<= 5);"
     "if (x > 0) { assume(depth < 3); stack[depth++] = x; } else { assume(depth > 0); "
     "output(stack[--depth]); } }",
     NULL, "tests/data/loops/brackets.asm"},
    {"for (int n = input(1, 2); n > 0; n--) { int a = input(0, 9), b = input(1, 4); output(a / b); "
     "}",
     NULL, "tests/data/loops/quotients.asm"},
};

static Spec *make_spec(const char *text, const char *reference) {
  Text whole = {0};
  if (reference)
    temp_file("reference.asm", file_text(reference));
  text_add(&whole, reference ? "{%s, \"reference\": \"reference.asm\"}" : "int main(void) { %s }",
           text);
  Spec *spec = spec_from_file(temp_file(reference ? "spec.json" : "task.c", whole.bytes));
  text_free(&whole);
  return spec;
}

START_TEST(agrees_on_mutants_of_right_programs) {
  Spec *spec = make_spec(originals[_i].spec, originals[_i].reference);
  Program *original = program_from_text(spec, file_text(originals[_i].program));
  Random random = {100 + (uint64_t)_i};
  MutantCounts counts = {0};
  ck_assert(is_right_on_every_input(spec, original));
  try_mutants(&random, spec, &original->code, mutants_wanted(), &counts);
  report(originals[_i].program, counts);
  program_free(original);
  spec_free(spec);
}

// A counted loop around random instructions, which may jump anywhere in it.
static Code random_loop(Random *random, const Spec *spec) {
  const Machine *machine = spec->contract.machine;
  Program *frame =
      program_from_text(spec, "READ R7, 0\nnext: READ R0, 0\nNOP\nNOP\nNOP\nNOP\nNOP\nNOP\nSUB R7, "
                              "R7, 1\nJNZ next\nWRITE 1, R1\nWRITE 1, R2\nHLT");
  Code code = frame->code;
  const CodeShape shape = {.registers = 3,
                           .without_kinds =
                               1U << OP_READ | 1U << OP_HALT | 1U << OP_CALL | 1U << OP_RETURN};
  for (uint32_t i = 2; i < 8; i++) {
    code.at[i] = random_insn(random, machine, shape, i, code.count);
    if (op_has_target(&machine->ops[code.at[i].op]))
      code.at[i].target = (uint16_t)(random_below(random, 6) ? i + 1 + random_below(random, 8 - i)
                                                             : 2 + random_below(random, 6));
  }
  program_free(frame);
  return code;
}

static const char *const loop_domains[] = {LIST(1, 4, -2, 2), LIST(1, 3, 32760, 32767),
                                           LIST(1, 3, -32768, -32763), LIST(1, 2, -20, 40),
                                           LIST(1, 6, 0, 2)};

START_TEST(agrees_on_mutants_of_random_loops) {
  Spec *loaded = make_spec(loop_domains[_i], "specs/puzzles/sum.asm");
  Random random = {200 + (uint64_t)_i};
  MutantCounts counts = {0};
  while (counts.tried < mutants_wanted()) {
    const Code code = random_loop(&random, loaded);
    Program reference = {0};
    Spec spec = *loaded;
    program_wrap(&reference, spec.contract.machine, &code);
    spec.reference = &reference;
    Case test;
    Error error;
    if (spec_random_case(&spec, &random, &test, &error) != CASE_MADE)
      continue;
    case_free(&test);
    try_mutants(&random, &spec, &code, 4, &counts);
  }
  report("random loops", counts);
  ck_assert_uint_gt(counts.proved, 0);
  spec_free(loaded);
}

SUITE(induction_mutants) {
  tcase_add_loop_test(tests, agrees_on_mutants_of_right_programs, 0, COUNT_OF(originals));
  tcase_add_loop_test(tests, agrees_on_mutants_of_random_loops, 0, COUNT_OF(loop_domains));
}
