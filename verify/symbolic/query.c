// The solver's side of a proof: one term that is true exactly where the program fails in a part.
#include "verify/check.h"

#include "base/alloc.h"
#include "verify/symbolic/spec_terms.h"

#include <stdlib.h>
#include <string.h>

// The bytes include a term's share of the tables and of its text.
enum { MOST_TERMS = 1000000, BYTES_PER_TERM = 256 };
static const double WORK_PER_TERM = 2e-7, WORK_PER_INSTRUCTION = 2e-7, WORK_PER_PART = 2e-5;

typedef struct {
  Check *check;
  const DomainPart *part;
  Terms terms;
  SpecTerms oracle;
  UnknownCells cells;
  SymbolicStart start;
  // For another solver to check: leave the last comparisons to it, even where they are plain.
  bool spelled_out;
  bool failed; // on an input that came up while unrolling
  size_t terms_paid;
  Term cut_off;
} PartQuery;

static void pay_for_terms(PartQuery *query) {
  query->check->budget.work -= WORK_PER_TERM * (double)(query->terms.count - query->terms_paid);
  query->terms_paid = query->terms.count;
}

static bool should_stop(void *context) {
  PartQuery *query = context;
  pay_for_terms(query);
  query->check->budget.work -= WORK_PER_INSTRUCTION * (double)SYMBOLIC_POLL;
  return budget_spent(&query->check->budget);
}

static Start unknowns_of(const PartQuery *query, const uint64_t *values) {
  Start start = {0};
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    start.registers[i] = (Word)values[query->start.registers[i]];
  for (uint32_t i = 0; i < FLAG_COUNT; i++)
    start.flags |= (uint8_t)(values[query->start.flags[i]] << i);
  // The first entry for an address wins, here as in the terms.
  for (size_t i = 0; i < query->cells.addresses.count && start.cell_count < MAX_START_CELLS; i++) {
    const Cell cell = {(Word)values[query->cells.addresses.items[i]],
                       (Word)values[query->cells.values.items[i]]};
    const Program *program = query->check->program;
    bool known = cell.address >= program->machine->memory_end ||
                 cell.address - program->memory_first < program->data_count;
    for (uint32_t k = 0; k < start.cell_count; k++)
      known |= start.cells[k].address == cell.address;
    if (!known)
      start.cells[start.cell_count++] = cell;
  }
  return start;
}

static bool replay(PartQuery *query, const uint64_t *assignment) {
  uint64_t *values = alloc_zeroed(query->terms.count, sizeof *values);
  terms_evaluate(&query->terms, assignment, values);
  Words input = {0};
  for (size_t i = 0; i < query->oracle.words.count; i++)
    LIST_PUSH(&input, (Word)values[query->oracle.words.items[i]]);
  const Start unknowns = unknowns_of(query, values);
  const bool failed =
      check_input(query->check, &input, query->start.unknown_cells ? &unknowns : NULL, NULL);
  free(input.items);
  free(values);
  return failed;
}

// Any input that the solver finds is tried for real; `*failed` says whether it failed.
static SolverAnswer ask(PartQuery *query, Term condition, bool *failed) {
  Check *check = query->check;
  const Term question = term_and(&query->terms, query->oracle.inside, condition);
  uint64_t *assignment = alloc_zeroed(query->terms.variables.count + 1, sizeof *assignment);
  pay_for_terms(query);
  const SolverAnswer answer =
      solver_ask(check->solver, &query->terms, question, &check->budget, assignment);
  if (answer == ANSWER_YES && !query->spelled_out)
    *failed |= replay(query, assignment);
  free(assignment);
  return answer;
}

// An input that keeps a loop going is a good test, and may show that the loop never ends.
static SolverAnswer possible(void *context, Term condition) {
  PartQuery *query = context;
  bool failed = false;
  const SolverAnswer answer = ask(query, condition, &failed);
  query->failed |= failed;
  return failed ? ANSWER_UNKNOWN : answer;
}

static Term unknown_word(PartQuery *query, const char *name) {
  const uint32_t bits = query->check->program->machine->bits;
  const int64_t top = (int64_t)(width_mask(bits) >> 1);
  return term_variable(&query->terms, bits, -top - 1, top, name);
}

static void query_open(PartQuery *query, Check *check, const DomainPart *part,
                       const uint32_t *ranks) {
  static const char *const flag_names[FLAG_COUNT] = {"Z", "C", "N"};
  const Contract *contract = &check->spec->contract;
  const Machine *machine = contract->machine;
  *query = (PartQuery){.check = check, .part = part};
  const size_t affordable = solver_memory(check->solver) / BYTES_PER_TERM;
  SymbolicStart *start = &query->start;
  *start = (SymbolicStart){.fragment = contract->fragment,
                           .unknown_cells = contract->fragment ? &query->cells : NULL,
                           .most_terms = affordable < MOST_TERMS ? affordable : MOST_TERMS,
                           .possible = possible,
                           .should_stop = should_stop,
                           .context = query};
  check->budget.work -= WORK_PER_PART;
  terms_init(&query->terms);
  // The slots that vary become the first variables.
  query->terms.ranks = ranks;
  for (size_t i = 0; ranks && i < part->count; i++)
    query->terms.ranked += part->items[i].min != part->items[i].max;
  spec_terms_build(&query->terms, check->spec, part, &query->oracle);
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    start->registers[i] = contract->fragment && i < machine->writable_registers
                              ? unknown_word(query, machine->register_names[i])
                              : term_constant(&query->terms, machine->bits, 0);
  for (uint32_t i = 0; contract->fragment && i < FLAG_COUNT; i++)
    start->flags[i] = term_variable(&query->terms, 1, 0, 0, flag_names[i]);
  for (size_t i = 0; i < part->count; i++) {
    const int32_t at = part_place(check->spec, part, i);
    if (at == AT_STREAM)
      LIST_PUSH(&start->stream, query->oracle.words.items[i]);
    else
      start->registers[at] = query->oracle.words.items[i];
  }
}

static void query_close(PartQuery *query) {
  free(query->start.stream.items);
  free(query->cells.addresses.items);
  free(query->cells.values.items);
  spec_terms_free(&query->oracle);
  terms_free(&query->terms);
}

static Term differ(PartQuery *query, Term a, Term b) {
  if (!query->spelled_out)
    return term_differ(&query->terms, a, b);
  return term_not(&query->terms, term_exactly(&query->terms, TERM_EQ, 1, a, b, 0));
}

static void add_if(PartQuery *query, Term *any, Term condition) {
  *any = term_or(&query->terms, *any, condition);
}

static void add_differences(PartQuery *query, const SymbolicEnding *a, const SymbolicEnding *b,
                            Term *failure) {
  add_if(query, failure, differ(query, a->output_count, b->output_count));
  for (size_t i = 0; i < a->output.count && i < b->output.count; i++)
    add_if(query, failure, differ(query, a->output.items[i], b->output.items[i]));
  const Contract *contract = &query->check->spec->contract;
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    if ((contract->results & ~contract->preserved) >> i & 1)
      add_if(query, failure, differ(query, a->registers[i], b->registers[i]));
}

static bool run_program(PartQuery *query, const Program *program, const SymbolicStart *start,
                        SymbolicEnding *ending, Term *failure) {
  const Contract *contract = &query->check->spec->contract;
  if (!symbolic_run(&query->terms, program, start, contract->results, ending))
    return false;
  query->check->budget.work -= WORK_PER_INSTRUCTION * (double)(ending->work % SYMBOLIC_POLL);
  add_if(query, &query->cut_off, ending->cut_off);
  for (size_t i = 0; i < FAULT_KINDS; i++)
    add_if(query, failure, ending->faults[i]);
  if (contract->fragment) {
    add_if(query, failure, ending->halted);
    add_if(query, failure, ending->left_traces);
  }
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    if (contract->preserved >> i & 1)
      add_if(query, failure, differ(query, ending->registers[i], start->registers[i]));
  return true;
}

static SymbolicEnding stated_ending(PartQuery *query) {
  const Spec *spec = query->check->spec;
  SymbolicEnding ending = {0};
  for (size_t i = 0; i < query->oracle.outputs.count; i++) {
    if (spec_output_place(spec, i) == AT_STREAM)
      LIST_PUSH(&ending.output, query->oracle.outputs.items[i]);
    else
      ending.registers[spec->outputs[i].at] = query->oracle.outputs.items[i];
  }
  ending.output_count = term_resize(&query->terms, query->oracle.written, 32, false);
  return ending;
}

static bool compare_with_reference(PartQuery *query, const SymbolicStart *start,
                                   const SymbolicEnding *actual, Term *failure) {
  SymbolicEnding expected = {0};
  const bool built = run_program(query, query->check->spec->reference, start, &expected, failure);
  if (built)
    add_differences(query, actual, &expected, failure);
  free(expected.output.items);
  return built;
}

// A fragment's reference must give the same answer when all that is unknown is zero.
static bool compare_with_zeroed_reference(PartQuery *query, const SymbolicEnding *actual,
                                          Term *failure) {
  const Contract *contract = &query->check->spec->contract;
  SymbolicStart zeroed = query->start;
  zeroed.unknown_cells = NULL;
  memset(zeroed.flags, 0, sizeof zeroed.flags);
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    if (!(contract->inputs >> i & 1))
      zeroed.registers[i] = term_constant(&query->terms, contract->machine->bits, 0);
  return compare_with_reference(query, &zeroed, actual, failure);
}

static bool run_model(PartQuery *query) {
  const Term in_part = query->oracle.inside;
  SpecTerms *oracle = &query->oracle;
  oracle->is_too_large = query->part->is_unlisted;
  if (oracle->is_too_large ||
      !model_terms_build(&query->terms, query->check->spec, query->part, &query->start, oracle))
    return false;
  query->check->budget.work -= WORK_PER_INSTRUCTION * (double)(oracle->work % SYMBOLIC_POLL);
  // Another solver must also find that no input goes round the model's loops more often.
  if (query->spelled_out && !check_failed(query->check)) {
    query->cut_off = oracle->cut_off;
    add_if(query, &oracle->inside, term_and(&query->terms, in_part, oracle->cut_off));
  }
  return true;
}

static bool build_failure(PartQuery *query, Term *failure) {
  const Spec *spec = query->check->spec;
  if (spec->model && !run_model(query))
    return false;
  *failure = TERM_FALSE;
  if (query->oracle.inside == TERM_FALSE)
    return true;
  SymbolicEnding actual = {0};
  SymbolicEnding stated = stated_ending(query);
  *failure = query->oracle.broken;
  bool built = run_program(query, query->check->program, &query->start, &actual, failure);
  if (built && spec_states_answers(spec))
    add_differences(query, &actual, &stated, failure);
  else if (built)
    built = compare_with_reference(query, &query->start, &actual, failure);
  if (built && spec->contract.fragment && !spec_states_answers(spec))
    built = compare_with_zeroed_reference(query, &actual, failure);
  free(actual.output.items);
  free(stated.output.items);
  return built;
}

static Finding decide(PartQuery *query) {
  Check *check = query->check;
  Term failure = TERM_FALSE;
  bool failed = false;
  if (!build_failure(query, &failure))
    return query->failed ? FINDING_WRONG
           : query->terms.count > query->start.most_terms || query->oracle.is_too_large
               ? FINDING_HOPELESS
               : FINDING_OPEN;
  const SolverAnswer answer = ask(query, failure, &failed);
  // An input that passes after all means that the terms were too coarse, as for the step limit.
  if (answer == ANSWER_YES)
    return failed ? FINDING_WRONG : FINDING_HOPELESS;
  if (answer == ANSWER_UNKNOWN ||
      (!check->inhabited && ask(query, TERM_TRUE, &failed) == ANSWER_UNKNOWN))
    return FINDING_OPEN;
  return failed ? FINDING_WRONG : FINDING_RIGHT;
}

Finding smt_prove_part(Check *check, const DomainPart *part) {
  PartQuery query;
  query_open(&query, check, part, NULL);
  const Finding finding = decide(&query);
  pay_for_terms(&query);
  query_close(&query);
  check->methods |= finding == FINDING_RIGHT ? METHOD_Z3 : 0;
  return finding;
}

static SolverAnswer never_known(void *context, Term condition) {
  (void)context;
  (void)condition;
  return ANSWER_UNKNOWN;
}

bool right_in_order(Check *check, const DomainPart *part, const uint32_t *ranks) {
  PartQuery query;
  query_open(&query, check, part, ranks);
  query.start.possible = never_known;
  Term failure = TERM_TRUE;
  const bool right = build_failure(&query, &failure) &&
                     term_and(&query.terms, query.oracle.inside, failure) == TERM_FALSE;
  pay_for_terms(&query);
  query_close(&query);
  return right;
}

bool write_query(Check *check, const DomainPart *part, size_t most_terms, Text *text) {
  PartQuery query;
  query_open(&query, check, part, NULL);
  query.spelled_out = true;
  query.start.most_terms = most_terms;
  Term failure = TERM_FALSE;
  const bool built = build_failure(&query, &failure);
  if (built) {
    // The unrolling is part of a proof, but must not stand in for a real failure.
    if (!check_failed(check))
      add_if(&query, &failure, query.cut_off);
    failure = term_and(&query.terms, query.oracle.inside, failure);
    TermList cone = terms_cone(&query.terms, &failure, 1);
    smt_write_query(&query.terms, &cone, text);
    free(cone.items);
  }
  query_close(&query);
  return built;
}
