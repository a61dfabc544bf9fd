// Terms, their two forms for Z3, and symbolic execution, against the plain definitions.
#include "base/alloc.h"
#include "tests/support/random_code.h"
#include "tests/support/same_run.h"
#include "tests/support/suite.h"
#include "verify/symbolic/symbolic.h"

#include <stdlib.h>

enum { STREAM = 3, STEP_LIMIT = 40, EVERYTHING = (1 << (MAX_REGISTERS + FLAG_COUNT)) - 1 };
enum { VARIABLES = 3, OPERATIONS = 40, MOST_VARIABLES = 512 };

// Asks Z3 whether any of `checked` can differ from `values` once the variables are fixed.
static void solver_agrees(Solver *solver, Terms *terms, const TermList *checked,
                          const uint64_t *values, SmtForm form) {
  Term differs = TERM_FALSE;
  const size_t known = terms->count;
  for (size_t i = 0; i < checked->count; i++) {
    const Term term = checked->items[i];
    const Term value = term_constant(terms, term_width(terms, term), (int64_t)values[term]);
    differs =
        term_or(terms, differs, term_not(terms, term_exactly(terms, TERM_EQ, 1, term, value, 0)));
  }
  for (size_t i = 0; i < terms->variables.count; i++) {
    const Term term = terms->variables.items[i].term;
    ck_assert_uint_lt(term, known);
    const Term value = term_constant(terms, term_width(terms, term), (int64_t)values[term]);
    differs = term_and(terms, differs, term_exactly(terms, TERM_EQ, 1, term, value, 0));
  }
  TermList cone = terms_cone(terms, &differs, 1);
  uint64_t assignment[MOST_VARIABLES];
  Budget budget = {100, {0}};
  ck_assert(form == SMT_BITS || smt_is_linear(terms, &cone));
  ck_assert_int_eq(solver_ask_in(solver, terms, &cone, form, &budget, assignment), ANSWER_NO);
  free(cone.items);
}

// Terms, each beside the value that it was meant to have before any simplification.
typedef struct {
  Terms terms;
  Random *random;
  Machine machine;
  TermList words, truths;
  uint64_t variables[VARIABLES];
  uint64_t word_values[4 * OPERATIONS], truth_values[4 * OPERATIONS];
} TermSample;

static void add_word(TermSample *sample, Term term, uint64_t value) {
  sample->word_values[sample->words.count] = value & width_mask(sample->machine.bits);
  LIST_PUSH(&sample->words, term);
}

static void add_truth(TermSample *sample, Term term, uint64_t value) {
  sample->truth_values[sample->truths.count] = value & 1;
  LIST_PUSH(&sample->truths, term);
}

// Recent terms are likelier, so that the patterns of the rewriting rules come up.
static uint32_t pick(const TermSample *sample, const TermList *list) {
  const uint32_t count = (uint32_t)list->count;
  const uint32_t among = random_below(sample->random, 2) && count > 3 ? 3 : count;
  return count - 1 - random_below(sample->random, among);
}

static void add_leaves(TermSample *sample) {
  const uint32_t bits = sample->machine.bits;
  const int64_t top = (int64_t)(width_mask(bits) >> 1);
  const int64_t constants[] = {0,       1,        -1,
                               top + 1, bits - 1, random_word(sample->random, &sample->machine)};
  for (size_t i = 0; i < COUNT_OF(constants); i++)
    add_word(sample, term_constant(&sample->terms, bits, constants[i]), (uint64_t)constants[i]);
  while (sample->terms.variables.count < VARIABLES) {
    const int64_t value = word_signed(random_word(sample->random, &sample->machine), bits);
    const int64_t reach = INT64_C(1) << random_below(sample->random, bits + 2);
    const int64_t low = value - reach * random_below(sample->random, 2);
    const int64_t high = value + reach * random_below(sample->random, 2);
    sample->variables[sample->terms.variables.count] = word_cut(value, bits);
    add_word(
        sample,
        term_variable(&sample->terms, bits, low < ~top ? ~top : low, high > top ? top : high, "x"),
        (uint64_t)value);
  }
  add_truth(sample, TERM_TRUE, 1);
}

static void add_operation(TermSample *sample, bool linear) {
  static const TermKind kinds[] = {
      TERM_ADD,  TERM_ADD,  TERM_SUB,  TERM_SUB,         TERM_EQ,         TERM_ULT,
      TERM_SLT,  TERM_ITE,  TERM_NOT,  TERM_XOR,         TERM_XOR,        TERM_MUL,
      TERM_AND,  TERM_OR,   TERM_SHL,  TERM_LSHR,        TERM_ASHR,       TERM_UDIV,
      TERM_UREM, TERM_SDIV, TERM_SREM, TERM_SIGN_EXTEND, TERM_ZERO_EXTEND};
  Terms *terms = &sample->terms;
  const uint32_t bits = sample->machine.bits;
  const TermKind kind = kinds[random_below(sample->random, linear ? 9 : COUNT_OF(kinds))];
  const uint32_t i = pick(sample, &sample->words);
  const uint32_t k = random_below(sample->random, 3) ? pick(sample, &sample->words)
                                                     : random_below(sample->random, 6);
  const uint32_t t = pick(sample, &sample->truths);
  const Term a = sample->words.items[i];
  const Term b = sample->words.items[k];
  const uint64_t x = sample->word_values[i];
  const uint64_t y = sample->word_values[k];
  if (kind == TERM_EQ || kind == TERM_ULT || kind == TERM_SLT) {
    const TermKind joint = (TermKind)(TERM_AND + random_below(sample->random, 4));
    const uint64_t value = term_apply(kind, 1, bits, x, y, 0);
    const Term truth = term_binary(terms, kind, a, b);
    add_truth(sample, term_binary(terms, joint, truth, sample->truths.items[t]),
              term_apply(joint, 1, 1, value, sample->truth_values[t], 0));
    add_truth(sample, truth, value);
  } else if (kind == TERM_ITE) {
    add_word(sample, term_ite(terms, sample->truths.items[t], a, b),
             sample->truth_values[t] ? x : y);
  } else if (kind == TERM_NOT) {
    add_word(sample, term_not(terms, a), ~x);
  } else if (kind <= TERM_TRUNCATE) {
    const Term wide = term_resize(terms, a, 2 * bits, kind == TERM_SIGN_EXTEND);
    add_word(sample, term_resize(terms, term_with(terms, TERM_LSHR, wide, 3), bits, false),
             term_apply(kind, 2 * bits, bits, x, 0, 0) >> 3);
  } else {
    add_word(sample, term_binary(terms, kind, a, b), term_apply(kind, bits, bits, x, y, 0));
  }
}

START_TEST(simplified_terms_keep_their_values) {
  static const uint32_t widths[] = {15, 16, 32};
  Random random = {5};
  Solver solver = {0};
  for (uint32_t round = 0; round < 6000; round++) {
    const bool linear = round % 2;
    TermSample sample = {.random = &random,
                         .machine = {.bits = widths[round % 3], .is_signed = true}};
    terms_init(&sample.terms);
    add_leaves(&sample);
    for (uint32_t i = 0; i < OPERATIONS; i++)
      add_operation(&sample, linear);
    uint64_t *values = alloc_zeroed(sample.terms.count, sizeof *values);
    terms_evaluate(&sample.terms, sample.variables, values);
    for (size_t i = 0; i < sample.words.count; i++) {
      const TermNode node = term_node(&sample.terms, sample.words.items[i]);
      const int64_t value = width_signed(sample.word_values[i], node.width);
      if (values[sample.words.items[i]] != sample.word_values[i] || value < node.low ||
          value > node.high)
        ck_abort_msg("round %u, word %zu of kind %d", round, i, node.kind);
    }
    for (size_t i = 0; i < sample.truths.count; i++) {
      if (values[sample.truths.items[i]] != sample.truth_values[i])
        ck_abort_msg("round %u, truth %zu", round, i);
      LIST_PUSH(&sample.words, sample.truths.items[i]);
    }
    if (round < 60)
      solver_agrees(&solver, &sample.terms, &sample.words, values,
                    linear ? SMT_INTEGERS : SMT_BITS);
    free(values);
    free(sample.words.items);
    free(sample.truths.items);
    terms_free(&sample.terms);
  }
  solver_close(&solver);
}

static SolverAnswer always_possible(void *context, Term condition) {
  (void)context;
  (void)condition;
  return ANSWER_YES;
}

static bool never_stop(void *context) {
  (void)context;
  return false;
}

typedef struct {
  Program program;
  Terms terms;
  UnknownCells cells;
  SymbolicStart start;
  SymbolicEnding ending;
} SymbolicTrial;

static bool run_symbolically(SymbolicTrial *run, bool fragment) {
  const uint32_t bits = run->program.machine->bits;
  const int64_t top = (int64_t)(width_mask(bits) >> 1);
  run->start = (SymbolicStart){.fragment = fragment,
                               .unknown_cells = fragment ? &run->cells : NULL,
                               .step_limit = STEP_LIMIT,
                               .most_terms = 3000,
                               .possible = always_possible,
                               .should_stop = never_stop};
  terms_init(&run->terms);
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    run->start.registers[i] = term_variable(&run->terms, bits, ~top, top, "register");
  for (uint32_t i = 0; i < FLAG_COUNT; i++)
    run->start.flags[i] = term_variable(&run->terms, 1, 0, 0, "flag");
  for (uint32_t i = 0; i < STREAM; i++)
    LIST_PUSH(&run->start.stream, term_variable(&run->terms, bits, ~top, top, "input"));
  return symbolic_run(&run->terms, &run->program, &run->start, EVERYTHING, &run->ending) &&
         run->terms.variables.count <= MOST_VARIABLES;
}

static void evaluate_at(const SymbolicTrial *run, const Start *start, uint64_t *values) {
  uint64_t variables[MOST_VARIABLES] = {0};
  uint32_t next = 0;
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    variables[next++] = start->registers[i];
  for (uint32_t i = 0; i < FLAG_COUNT; i++)
    variables[next++] = start->flags >> i & 1;
  for (uint32_t i = 0; i < STREAM; i++)
    variables[next++] = start->stream[i];
  terms_evaluate(&run->terms, variables, values);
  for (size_t i = 0; i < run->cells.addresses.count; i++) {
    variables[next++] =
        start_cell(&run->program, start, (Word)values[run->cells.addresses.items[i]]);
    terms_evaluate(&run->terms, variables, values);
  }
}

static uint64_t look_at(const uint64_t *values, Term term, TermList *seen) {
  LIST_PUSH(seen, term);
  return values[term];
}

static void read_ending(const SymbolicTrial *run, const uint64_t *values, TermList *seen,
                        Run *result) {
  const SymbolicEnding *ending = &run->ending;
  for (uint32_t fault = 1; fault < FAULT_KINDS; fault++)
    if (look_at(values, ending->faults[fault], seen)) {
      ck_assert_int_eq(result->fault, FAULT_NONE);
      result->fault = (Fault)fault;
    }
  result->halted = look_at(values, ending->halted, seen);
  result->left_traces = look_at(values, ending->left_traces, seen);
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    result->registers[i] = (Word)look_at(values, ending->registers[i], seen);
  for (uint32_t i = 0; i < FLAG_COUNT; i++)
    result->flags |= (uint8_t)(look_at(values, ending->flags[i], seen) << i);
  for (uint64_t i = 0, count = look_at(values, ending->output_count, seen); i < count; i++)
    LIST_PUSH(&result->output, machine_value(run->program.machine,
                                             (Word)look_at(values, ending->output.items[i], seen)));
}

// Returns whether the run ended without a fault.
static bool compare_at(SymbolicTrial *run, const Start *start, Solver *solver) {
  uint64_t *values = alloc_zeroed(run->terms.count, sizeof *values);
  TermList seen = {0};
  Run plain = {0};
  Run symbolic = {0};
  evaluate_at(run, start, values);
  read_ending(run, values, &seen, &symbolic);
  core_run(&run->program, start, &(RunOptions){.step_limit = STEP_LIMIT}, &plain);
  const char *difference = run_difference(run->program.machine, &plain, &symbolic);
  // Merged paths may reach the step limit early, but never late.
  if (difference && symbolic.fault != FAULT_STEP_LIMIT)
    ck_abort_msg("%s: %s", run->program.machine->name, difference);
  if (solver)
    solver_agrees(solver, &run->terms, &seen, values, SMT_BITS);
  const bool clean = !symbolic.fault;
  run_free(&plain);
  run_free(&symbolic);
  free(seen.items);
  free(values);
  return clean;
}

START_TEST(symbolic_runs_match_the_core) {
  enum { PROGRAMS = 500, INPUTS = 4 };
  Random random = {6};
  Solver solver = {0};
  for (uint32_t m = 0; machine_at(m); m++) {
    const Machine *machine = machine_at(m);
    uint32_t clean = 0;
    for (uint32_t round = 0; round < PROGRAMS; round++) {
      const CodeShape shape = {.without_kinds = round % 2 ? 1U << OP_POP | 1U << OP_RETURN : 0};
      const bool fragment = round % (machine->memory_end > 1000 ? 9 : 3) == 0;
      SymbolicTrial run = {0};
      Code code;
      random_code(&random, machine, shape, 1 + random_below(&random, 12), &code);
      program_wrap(&run.program, machine, &code);
      const bool built = run_symbolically(&run, fragment);
      for (uint32_t i = 0; built && i < INPUTS; i++) {
        Word stream[STREAM];
        const Start start = random_start(&random, machine, fragment, stream, STREAM);
        clean += compare_at(&run, &start, i == 0 && round < 35 ? &solver : NULL);
      }
      free(run.ending.output.items);
      free(run.start.stream.items);
      free(run.cells.addresses.items);
      free(run.cells.values.items);
      terms_free(&run.terms);
    }
    ck_assert_uint_gt(clean, PROGRAMS / 4);
  }
  solver_close(&solver);
}

SUITE(symbolic) {
  tcase_add_test(tests, simplified_terms_keep_their_values);
  tcase_add_test(tests, symbolic_runs_match_the_core);
}
