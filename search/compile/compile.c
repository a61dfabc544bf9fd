// Makes variants, tests them, and keeps the shortest program of each outline.
#include "base/alloc.h"
#include "base/random.h"
#include "search/compile/profile.h"
#include "search/rewrite/edit.h"
#include "search/rewrite/runner.h"
#include "search/rewrite/tidy.h"

#include <stdlib.h>
#include <string.h>

// First guesses, which have served on specs/tasks.
enum {
  MOST_MODEL_STEPS = 20000000, // on one test
  MOST_PROFILE_STEPS = 4000,
  PROFILED_STRIDE = 4, // on all the tests that guesses are first tried on
  MOST_OUTLINES = 24,
  KNOWN_CODES = 1024,
  MOST_BRISK_STEPS = 4000, // a slower program is slow to improve, so it displaces no quicker one
  SEEDED_VARIANTS = 2 + SEEDED_CHOICE_COUNT - EAGER_CHOICE_COUNT,
  MOST_TAKEN_EXTRA = 4, // with half the best length: how much longer a start may be than the best
};

typedef struct {
  uint64_t outline;
  Choices choices;
  Code code;
  uint32_t length;
  bool is_slow; // it takes more steps than the user allows
  bool is_taken;
} CompiledVariant;

typedef struct {
  const Case *test;
  uint64_t model_steps; // 0 until it is known
  uint32_t steps;       // of the program that is being tried
  bool is_profiled;
} CompilerTest;

// What became of some code. Most variants give code that an earlier one gave.
typedef struct {
  uint64_t hash, outline;
  uint32_t length; // 0 if it failed
} KnownCode;

struct Compiler {
  CompileTask task;
  Target target;
  Runner *runner;
  Random random;
  Ir plain; // the model as it stands
  LIST_OF(CompilerTest) tests;
  ProfiledTests profiled;
  LIST_OF(CompiledVariant) variants;
  KnownCode known[KNOWN_CODES];
  uint32_t steps, idle_steps;
  uint32_t max_steps; // of a result; 0 is no limit
  uint64_t ticks;
  const char *failure;
};

static Compilation compilation_for(Compiler *self, const Choices *choices) {
  Compilation compilation = {&self->task, &self->target, &self->profiled, .choices = *choices};
  memset(compilation.choices.made, 0, sizeof compilation.choices.made);
  compilation.trusts_profile = choose(&compilation, CHOICE_TRUST_PROFILE, 8) != 0;
  compilation.stack_in_memory = choose(&compilation, CHOICE_MEMORY_STACK, 4) == 1;
  return compilation;
}

static uint64_t model_steps(Compiler *self, CompilerTest *test) {
  Compilation compilation = compilation_for(self, &(Choices){0});
  if (!test->model_steps)
    test->model_steps =
        ir_steps_on(&compilation, &self->plain, &(ProfiledTest){test->test, MOST_MODEL_STEPS});
  self->ticks += compilation.ticks;
  return test->model_steps ? test->model_steps : MOST_MODEL_STEPS;
}

static void profile_on(Compiler *self, CompilerTest *test) {
  if (!test->is_profiled)
    LIST_PUSH(&self->profiled, ((ProfiledTest){test->test, 4 * model_steps(self, test) + 1000}));
  test->is_profiled = true;
}

static int compare_tests(const void *left, const void *right) {
  const CompilerTest *x = left;
  const CompilerTest *y = right;
  if (x->model_steps != y->model_steps)
    return x->model_steps < y->model_steps ? -1 : 1;
  return (x->test > y->test) - (x->test < y->test);
}

// Profiles use some quick tests and the slowest one. Another joins them once a program fails it.
static void choose_profiled_tests(Compiler *self) {
  Compilation compilation = compilation_for(self, &(Choices){0});
  self->plain = lower_model(&compilation);
  self->failure = compilation.failure;
  if (self->failure)
    self->plain.count = 0;
  ir_simplify(&compilation, &self->plain);
  const Cases *tests = self->task.tests;
  for (size_t i = 0; i < tests->count; i++) {
    LIST_PUSH(&self->tests, ((CompilerTest){.test = &tests->items[i]}));
    model_steps(self, &self->tests.items[i]);
  }
  qsort(self->tests.items, tests->count, sizeof *self->tests.items, compare_tests);
  uint64_t steps = 0;
  for (size_t i = 0; i < tests->count; i++)
    if (i + 1 == tests->count ||
        (i % PROFILED_STRIDE == 0 &&
         (steps += self->tests.items[i].model_steps) <= MOST_PROFILE_STEPS))
      profile_on(self, &self->tests.items[i]);
}

Compiler *compiler_new(const CompileTask *task) {
  Compiler *self = alloc_zeroed(1, sizeof *self);
  self->task = *task;
  self->random = (Random){task->seed};
  self->runner = runner_new(task->contract);
  target_init(&self->target, task->contract, task->space);
  choose_profiled_tests(self);
  return self;
}

void compiler_limit_steps(Compiler *compiler, uint32_t max_steps) {
  compiler->max_steps = max_steps;
}

void compiler_free(Compiler *compiler) {
  if (!compiler)
    return;
  runner_free(compiler->runner);
  ir_free(&compiler->plain);
  free(compiler->tests.items);
  free(compiler->profiled.items);
  free(compiler->variants.items);
  free(compiler);
}

static RunOutcome try_test(Compiler *self, const Case *test, uint32_t step_limit) {
  const RunOutcome outcome = runner_try(self->runner, test, step_limit);
  self->ticks += TICKS_PER_RUN + outcome.steps;
  return outcome;
}

void compiler_add_test(Compiler *compiler, const Case *test) {
  LIST_PUSH(&compiler->tests, ((CompilerTest){.test = test}));
  size_t kept = 0;
  for (size_t i = 0; i < compiler->variants.count; i++) {
    runner_load(compiler->runner, &compiler->variants.items[i].code);
    if (!try_test(compiler, test, NO_STEP_LIMIT).miss)
      compiler->variants.items[kept++] = compiler->variants.items[i];
  }
  if (kept == compiler->variants.count)
    return;
  // The first variants are made again, with what the test shows.
  profile_on(compiler, &compiler->tests.items[compiler->tests.count - 1]);
  memset(compiler->known, 0, sizeof compiler->known);
  compiler->variants.count = kept;
  compiler->steps = compiler->idle_steps = 0;
}

// The first test that the code fails, or NULL. With `is_trial`, it may take only a few times the
// steps that the last other call saw.
static CompilerTest *first_failed(Compiler *self, const Code *code, bool is_trial) {
  runner_load(self->runner, code);
  for (CompilerTest *test = self->tests.items; test < self->tests.items + self->tests.count;
       test++) {
    const RunOutcome outcome =
        try_test(self, test->test, is_trial ? 2 * test->steps + 50 : NO_STEP_LIMIT);
    test->steps = is_trial ? test->steps : outcome.steps;
    if (outcome.miss)
      return test;
  }
  return NULL;
}

// Tries each other branch at `at`, and then the same with the operands before it exchanged.
static bool passes_with_other_branch(Compiler *self, Code *trial, uint32_t at) {
  const InsnSet *set = &self->target.set;
  for (uint32_t swaps = 0; swaps < 2; swaps++) {
    for (uint8_t row = 0; row < self->target.machine->op_count; row++) {
      trial->at[at].op = row;
      if (set->ops[row].kind == OP_BRANCH && space_allows(self->target.machine, set->space, row) &&
          !first_failed(self, trial, true))
        return true;
    }
    Insn *before = &trial->at[at ? at - 1 : 0];
    *before = (Insn){before->op, before->target, before->dst, before->b, before->a};
    if (!before->a.kind || !insn_legal(set, before))
      break;
  }
  return false;
}

// Deletes whatever the tests can do without: most often a comparison whose flags are already set,
// or the jump that a branch skips because the machine lacks its opposite.
static void delete_unneeded(Compiler *self, Code *code, bool guesses) {
  const InsnSet *set = &self->target.set;
  for (uint32_t i = code->count; i-- > 0;) {
    const Insn *insn = &code->at[i];
    const Op *op = &set->ops[insn->op];
    const bool tests = op->flags && i + 1 < code->count && set->ops[insn[1].op].kind == OP_BRANCH;
    const bool skipped = op->kind == OP_JUMP && i && set->ops[insn[-1].op].kind == OP_BRANCH &&
                         insn[-1].target == i + 1;
    if (!guesses && !(tests && !insn->dst.kind && !insn->b.value))
      continue;
    Code trial;
    edit_copy(&trial, code);
    if (skipped)
      trial.at[i - 1].target = insn->target;
    edit_delete(set, &trial, i);
    if (guesses && (tests || skipped) ? passes_with_other_branch(self, &trial, i - skipped)
                                      : !first_failed(self, &trial, true))
      edit_copy(code, &trial);
  }
}

static void translate(Compilation *compilation, Code *code) {
  static void (*const passes[])(Compilation *, Ir *) = {
      ir_simplify,     restructure, remove_branches, expand_operations, shape_loops,
      narrow_to_words, ir_simplify, roll_up_input,   select_rows};
  Ir ir = lower_model(compilation);
  for (size_t i = 0; i < COUNT_OF(passes) && !compilation->failure; i++)
    passes[i](compilation, &ir);
  if (ir.count > 4 * MAX_CODE)
    give_up(compilation, TOO_LONG);
  if (!compilation->failure)
    allocate_registers(compilation, &ir, code);
  ir_free(&ir);
}

static uint64_t outline_of(const Machine *machine, const Code *code) {
  uint64_t counts[OP_KIND_COUNT] = {0};
  uint64_t loops = 0;
  for (uint32_t i = 0; i < code->count; i++) {
    const Op *op = &machine->ops[code->at[i].op];
    counts[op->kind]++;
    loops += op_has_target(op) && code->at[i].target <= i;
  }
  return loops << 32 | counts[OP_READ] << 16 | (counts[OP_WRITE] & 0xff) << 8 |
         (uint64_t)!counts[OP_LOAD] << 2 | (uint64_t)!counts[OP_POP] << 1 | !counts[OP_CALL];
}

static void keep(Compiler *self, const CompiledVariant *variant) {
  CompiledVariant *place = NULL;
  for (CompiledVariant *other = self->variants.items;
       other < self->variants.items + self->variants.count; other++) {
    if (other->outline == variant->outline) {
      place = other;
      break;
    }
    if (self->variants.count == MOST_OUTLINES && (!place || other->length > place->length))
      place = other;
  }
  if (!place || variant->length < place->length)
    self->idle_steps = 0;
  if (!place)
    LIST_PUSH(&self->variants, *variant);
  else if (variant->length < place->length)
    *place = *variant;
  else if (variant->length == place->length && variant->outline == place->outline)
    place->choices = variant->choices;
}

// After the variants that choices.h lists, each changes a few choices of a kept one, or many of
// the second.
static Choices next_choices(Compiler *self) {
  Random *random = &self->random;
  Choices choices = {0};
  if (self->steps)
    memset(choices.at, 1, EAGER_CHOICE_COUNT * sizeof choices.at[0]);
  if (self->steps >= 2 && self->steps < SEEDED_VARIANTS)
    memset(choices.at[EAGER_CHOICE_COUNT + self->steps - 2], 1, sizeof choices.at[0]);
  if (self->steps < SEEDED_VARIANTS)
    return choices;
  const uint32_t count = (uint32_t)self->variants.count;
  if (!count || random_below(random, 4) == 0) {
    for (uint32_t kind = 0; kind < CHOICE_KIND_COUNT; kind++)
      if (random_below(random, 3) == 0)
        memset(choices.at[kind], (int)random_below(random, 256), sizeof choices.at[kind]);
    return choices;
  }
  const CompiledVariant *one = &self->variants.items[random_below(random, count)];
  const CompiledVariant *other = &self->variants.items[random_below(random, count)];
  choices = (one->length < other->length || random_below(random, 2) ? one : other)->choices;
  for (uint32_t changes = 1 + random_below(random, 3); changes;) {
    const uint32_t kind = random_below(random, CHOICE_KIND_COUNT);
    const int value = (int)random_below(random, 256);
    if (!choices.made[kind])
      continue;
    if (random_below(random, 4) == 0)
      memset(choices.at[kind], value, sizeof choices.at[kind]);
    else
      choices.at[kind][random_below(random, choices.made[kind]) % CHOICES_PER_KIND] =
          (uint8_t)value;
    changes--;
  }
  return choices;
}

static uint64_t hash_of(const Code *code, uint64_t hash) {
  for (const Insn *insn = code->at; insn < code->at + code->count; insn++) {
    hash = hash * 1000003 + insn->op + (uint64_t)insn->target * 256;
    const Operand operands[] = {insn->dst, insn->a, insn->b};
    for (size_t i = 0; i < COUNT_OF(operands); i++)
      hash = random_next(&(Random){hash + operands[i].kind + (uint64_t)operands[i].value * 256});
  }
  return hash;
}

// Choices that give a kept program again take the place of its own, so that they drift.
static void repeat(Compiler *self, const KnownCode *known, const Choices *choices) {
  for (size_t i = 0; i < self->variants.count; i++)
    if (self->variants.items[i].outline == known->outline &&
        self->variants.items[i].length == known->length)
      self->variants.items[i].choices = *choices;
}

// Returns whether a test that the profile lacked has refuted the variant.
static bool make_variant(Compiler *self, const Choices *choices) {
  const Machine *machine = self->target.machine;
  Compilation compilation = compilation_for(self, choices);
  CompiledVariant variant = {0};
  translate(&compilation, &variant.code);
  self->ticks += compilation.ticks;
  const uint64_t hash = hash_of(&variant.code, 1U + compilation.trusts_profile);
  KnownCode *known = &self->known[hash % KNOWN_CODES];
  if (!compilation.failure && known->hash == hash) {
    repeat(self, known, &compilation.choices);
    return false;
  }
  CompilerTest *failed = compilation.failure ? NULL : first_failed(self, &variant.code, false);
  if (failed)
    give_up(&compilation,
            failed->steps >= machine->step_limit
                ? "its code takes more steps than the machine allows"
                : "its code fails a test, as when the machine's stack is too small for it");
  if (compilation.failure) {
    self->failure = self->steps == 0 || !self->failure ? compilation.failure : self->failure;
    const bool is_news = failed && !failed->is_profiled && failed->steps < machine->step_limit;
    if (is_news)
      profile_on(self, failed);
    else if (failed)
      *known = (KnownCode){.hash = hash};
    return is_news;
  }
  delete_unneeded(self, &variant.code, compilation.trusts_profile);
  tidy(&self->target.set, &variant.code);
  variant.choices = compilation.choices;
  variant.length = code_length(machine, &variant.code);
  uint32_t most_steps = 0;
  for (size_t i = 0; i < self->tests.count; i++)
    most_steps = self->tests.items[i].steps > most_steps ? self->tests.items[i].steps : most_steps;
  variant.is_slow = self->max_steps && most_steps > self->max_steps;
  const bool crawls = self->max_steps ? variant.is_slow : most_steps > MOST_BRISK_STEPS;
  variant.outline =
      outline_of(machine, &variant.code) << 2 | (uint64_t)crawls << 1 | compilation.trusts_profile;
  *known = (KnownCode){hash, variant.outline, variant.length};
  keep(self, &variant);
  return false;
}

uint64_t compiler_step(Compiler *compiler) {
  const Choices choices = next_choices(compiler);
  compiler->idle_steps++;
  while (make_variant(compiler, &choices) && compiler->steps < SEEDED_VARIANTS)
    continue;
  compiler->steps++;
  const uint64_t ticks = compiler->ticks;
  compiler->ticks = 0;
  return ticks;
}

bool compiler_take(Compiler *compiler, Code *code) {
  CompiledVariant *next = NULL;
  uint32_t best = MAX_CODE;
  for (size_t i = 0; i < compiler->variants.count; i++) {
    CompiledVariant *variant = &compiler->variants.items[i];
    best = !variant->is_slow && variant->length < best ? variant->length : best;
    if (!variant->is_taken && (!next || variant->length < next->length))
      next = variant;
  }
  if (!next || next->length > best + best / 2 + MOST_TAKEN_EXTRA)
    return false;
  next->is_taken = true;
  edit_copy(code, &next->code);
  return true;
}

uint32_t compiler_idle_steps(const Compiler *compiler) {
  return compiler->idle_steps;
}

const char *compiler_failure(const Compiler *compiler) {
  return compiler->variants.count ? NULL : compiler->failure;
}
