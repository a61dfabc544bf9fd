// Holds each prover, on its own, to plain runs of a model's whole domain, on every machine. Words
// of 15, 16 and 32 bits, and values in registers or on a stream, all take other ways through them.
// The programs are compiled from the models, and mutated. C8OPT_MUTANTS sets how many of each.
#include "base/alloc.h"
#include "search/compile/compile.h"
#include "search/space/goal.h"
#include "tests/support/induction_probe.h"
#include "tests/support/model_text.h"
#include "tests/support/random_code.h"

enum { MOST_STEPS = 20000 };
enum { NEEDS_STREAM = 1, NEEDS_SIGN = 2 };

static const struct {
  const char *body;
  uint32_t needs;
} models[] = {
    {"int x = input(0, 40), y = input(0, 9); assume(x != 3 * y); output(x > y ? x - y : x + y);",
     0},
    {"int x = input(32700, 32767); output(x - 32700); output(x == 32767);", 0},
    // Its terms are too many, so the lanes get their answers from runs of the model.
    {"int n = input(0, 60), s = 0; while (n != s) { n--; s += n > s + 40; } output(s);", 0},
    {"int best = 0; for (int n = input(1, 3); n; n--) best = max(best, input(0, 4)); output(best);",
     NEEDS_STREAM},
    {"int sum = 0; for (int n = 0, x; (x = input(0, 3)); n++) { assume(n < 4); output(sum += x); }",
     NEEDS_STREAM},
    {"int x = input(-20, 20), y = input(x, x + 3); output(x < -y ? x : y & 1);", NEEDS_SIGN},
    {"unsigned x = input(65500, 65535); output(x - 65500); output(x > 65510);", NEEDS_SIGN},
    {"int x = input(-32768, -32740); output(x < -32750 ? x - 1 : -x);", NEEDS_SIGN},
    {"int a[3], n = input(0, 3); for (int i = 0; i < n; i++) a[i] = input(-2, 1);"
     "while (n) output(a[--n]);",
     NEEDS_SIGN | NEEDS_STREAM},
};

static bool has_stream(const Machine *machine) {
  for (uint32_t row = 0; row < machine->op_count; row++)
    if (machine->ops[row].kind == OP_READ)
      return true;
  return false;
}

static void list_domain(const Spec *spec, Words *input, Cases *domain) {
  const FlatCode *code = &spec->model->code;
  ModelRun run FREED_BY(model_run_free) = {0};
  if (model_run(code, input->items, input->count, &run) != OUTCOME_STARVED) {
    Case test;
    Error error;
    if (spec_case(spec, input->items, input->count, NULL, &test, &error) == CASE_MADE)
      LIST_PUSH(domain, test);
    return;
  }
  int64_t low = 0;
  int64_t high = 0;
  flat_range(code, &run.state, &low, &high);
  for (int64_t value = low; value <= high; value++) {
    LIST_PUSH(input, word_cut(value, spec->contract.machine->bits));
    list_domain(spec, input, domain);
    input->count--;
  }
}

static Code compile(const Spec *spec, const Cases *domain) {
  Model model FREED_BY(model_free) = {0};
  Goal goal FREED_BY(goal_free) = {0};
  Error error;
  Code code;
  ck_assert(spec_tree(spec, &model) && goal_from_spec(spec, 1, &goal, &error));
  Compiler *compiler =
      compiler_new(&(CompileTask){&model, spec, &goal.contract, &goal.space, domain, 1});
  for (uint32_t i = 0; i < 3; i++)
    compiler_step(compiler);
  ck_assert(compiler_take(compiler, &code));
  compiler_free(compiler);
  return code;
}

// Open for a program that runs long: the provers would follow it to the machine's step limit.
static Finding run_plainly(const Spec *spec, const Program *program, const Cases *domain) {
  Run run FREED_BY(run_free) = {0};
  Finding finding = FINDING_RIGHT;
  for (const Case *test = domain->items; test < domain->items + domain->count; test++) {
    program_run(program, &test->start, &(RunOptions){.step_limit = MOST_STEPS}, &run);
    if (run.fault == FAULT_STEP_LIMIT || run.fault == FAULT_UNDECIDED)
      return FINDING_OPEN;
    finding = case_passed(&spec->contract, test, &run) ? finding : FINDING_WRONG;
  }
  return finding;
}

static Finding prove_parts(const Spec *spec, const Program *program,
                           Finding (*prover)(Check *check, const DomainPart *part)) {
  Verdict verdict FREED_BY(verdict_free) = {0};
  Solver solver FREED_BY(solver_close) = {0};
  Check check = {.spec = spec,
                 .program = program,
                 .verdict = &verdict,
                 .solver = &solver,
                 .budget = {prover == exhaust_part ? 10 : 0.02, {0}},
                 .threads = 1};
  DomainPart part = {0};
  Finding finding = FINDING_RIGHT;
  for (uint32_t level = first_level(spec); level <= last_level(spec); level++)
    for (PartCursor cursor = {level, 0};
         finding == FINDING_RIGHT && part_next(spec, &cursor, &part);)
      finding = prover(&check, &part);
  free(part.items);
  ck_assert(finding != FINDING_RIGHT || check.inhabited);
  return finding;
}

static Finding compare_provers(const Spec *spec, const Code *code, const Cases *domain) {
  Error error;
  Program *program = program_from_code(spec->contract.machine, code, &spec->linkage, &error);
  const Finding truth =
      program && !program->outside_core ? run_plainly(spec, program, domain) : FINDING_OPEN;
  if (truth != FINDING_OPEN) {
    InductionProbe probe;
    const Finding findings[] = {prove_parts(spec, program, exhaust_part),
                                prove_parts(spec, program, smt_prove_part),
                                probe_open(&probe, spec, program, 0.005)};
    probe_close(&probe);
    for (size_t i = 0; i < COUNT_OF(findings); i++)
      ck_assert_msg(findings[i] == truth || (i > 0 && findings[i] > FINDING_WRONG),
                    "prover %zu misjudges this for %s\n%.2000s", i, spec->source.text,
                    text_string(&program->source));
  }
  program_free(program);
  return truth;
}

START_TEST(each_prover_agrees_with_plain_runs) {
  const Machine *machine = machine_at((uint32_t)_i);
  const char *wanted = getenv("C8OPT_MUTANTS");
  const uint32_t mutants = wanted ? (uint32_t)strtoul(wanted, NULL, 10) : 2;
  Random random = {(uint64_t)_i};
  uint32_t right = 0;
  uint32_t wrong = 0;
  for (size_t i = 0; i < COUNT_OF(models); i++) {
    if ((models[i].needs & NEEDS_STREAM && !has_stream(machine)) ||
        (models[i].needs & NEEDS_SIGN && !machine->is_signed))
      continue;
    Text text FREED_BY(text_free) = {0};
    Cases domain FREED_BY(cases_free) = {0};
    Words input = {0};
    text_add(&text, "int main(void) { %s }", models[i].body);
    Spec *spec = model_must(text.bytes, machine->name);
    list_domain(spec, &input, &domain);
    const Code original = compile(spec, &domain);
    right += compare_provers(spec, &original, &domain) == FINDING_RIGHT;
    for (uint32_t k = 0; k < mutants; k++) {
      Code code = original;
      const uint32_t index = random_below(&random, code.count);
      code.at[index] = mutate_insn(&random, spec->contract.machine, &code, index);
      wrong += compare_provers(spec, &code, &domain) == FINDING_WRONG;
    }
    free(input.items);
    spec_free(spec);
  }
  ck_assert(right >= 3 && wrong > 0);
}

SUITE(every_machine) {
  int machines = 0;
  while (machine_at((uint32_t)machines))
    machines++;
  tcase_add_loop_test(tests, each_prover_agrees_with_plain_runs, 0, machines);
}
