// Answers "what must a program do on this input?" from the formulas, the model, the reference or
// the tests.
#include "problem/cases/oracle.h"

#include "base/alloc.h"
#include "base/invariant.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// Sets the error "`what` for n = 2, a = [7, -3]", and frees `what`.
static CaseStatus broken(const Binding *binding, const Source *source, size_t offset, Text *what,
                         Error *error) {
  if (binding->count || (binding->spec->input_count && !binding->spec->model)) {
    text_add(what, " for ");
    if (error)
      spec_describe_input(binding->spec, binding->words, binding->count, what);
  }
  if (error)
    error_at(error, source, offset, "%s", text_string(what));
  text_free(what);
  return CASE_BROKEN;
}

static CaseStatus evaluate(const Formula *formula, const Binding *binding, int64_t *value,
                           Error *error) {
  const Expr *failed = formula_evaluate(formula, formula->count - 1, binding, value);
  if (!failed)
    return CASE_MADE;
  Text what = {0};
  flaw_describe((Flaw)*value, TYPE_FORMULA, &what);
  return broken(binding, &binding->spec->source, failed->offset, &what, error);
}

CaseStatus oracle_blame_model(const Spec *spec, const ModelRun *run, Error *error) {
  const FlatOp *op = &spec->model->code.items[run->state.at];
  Words read = {0};
  for (size_t i = 0; i < run->values.count; i++)
    LIST_PUSH(&read, word_cut(run->values.items[i].value, spec->contract.machine->bits));
  Text what = {0};
  flaw_describe(run->state.flaw, op->type, &what);
  if (run->state.flaw == FLAW_INDEX)
    text_add(&what, " (it is %" PRId64 ", and the length is %" PRId64 ")",
             run->state.cells[op->kind == FLAT_COMPUTE ? op->a : op->c], run->state.cells[op->b]);
  if (run->state.flaw == FLAW_INPUT_RANGE)
    text_add(&what, " (it is %" PRId64 " to %" PRId64 ", and %s has %s words of %u bits)",
             run->state.cells[op->a], run->state.cells[op->b], spec->contract.machine->name,
             spec->contract.machine->is_signed ? "signed or unsigned" : "unsigned",
             spec->contract.machine->bits);
  broken(&(Binding){spec, read.items, .count = read.count}, &spec->model->source, op->offset, &what,
         error);
  free(read.items);
  return CASE_BROKEN;
}

// `output`, if not NULL, takes over what the model writes.
static CaseStatus admit_by_model(const Binding *binding, Words *output, Text *why, Error *error) {
  const SpecModel *model = binding->spec->model;
  ModelRun run FREED_BY(model_run_free) = {0};
  const ModelOutcome outcome = model_run(&model->code, binding->words, binding->count, &run);
  const CaseStatus status =
      outcome == OUTCOME_FLAWED ? oracle_blame_model(binding->spec, &run, error)
      : outcome == OUTCOME_ENDED && run.values.count == binding->count ? CASE_MADE
                                                                       : CASE_OUTSIDE;
  if (why && status == CASE_OUTSIDE) {
    Error place;
    error_at(&place, &model->source, model->code.items[run.state.at].offset, "%s", "");
    if (outcome == OUTCOME_ENDED)
      text_add(why, "the model reads only %zu of its values", run.values.count);
    else
      text_add(why, "%s on the model's line %u",
               outcome == OUTCOME_REJECTED  ? "it fails the assume"
               : outcome == OUTCOME_STARVED ? "it has no value for the input"
                                            : "a value is outside the range of the input",
               place.line);
  }
  if (output && status == CASE_MADE) {
    *output = run.output;
    run.output = (Words){0};
  }
  return status;
}

static bool admit_unnamed(const Spec *spec, size_t count, Text *why) {
  const size_t registers = (size_t)__builtin_popcount(spec->contract.inputs);
  if (!spec->contract.machine->inputs_in_registers || count == registers)
    return true;
  if (why)
    text_add(why, "the first test puts %zu values in registers; declare \"inputs\" to vary that",
             registers);
  return false;
}

CaseStatus oracle_admit(const Spec *spec, const Word *input, size_t count, Binding *binding,
                        Text *why, Error *error) {
  if (spec->model) {
    binding->spec = spec;
    binding->words = input;
    binding->count = count;
    return admit_by_model(binding, NULL, why, error);
  }
  const bool unnamed = !spec->input_count && !spec_has_oracle(spec);
  if (!binding_make(spec, input, unnamed ? 0 : count, binding, why) ||
      (unnamed && !admit_unnamed(spec, count, why)))
    return CASE_OUTSIDE;
  int64_t holds = 1;
  if (spec->assume.count && evaluate(&spec->assume, binding, &holds, error) == CASE_BROKEN)
    return CASE_BROKEN;
  if (!holds && why)
    text_add(why, "assume is false");
  return holds ? CASE_MADE : CASE_OUTSIDE;
}

static int32_t place_of_input(const Binding *binding, size_t index, uint32_t *named) {
  const Spec *spec = binding->spec;
  const Machine *machine = spec->contract.machine;
  if (spec->model)
    return spec_input_place(spec, index);
  if (!spec->input_count)
    return machine->inputs_in_registers ? (int32_t)(machine->first_input_register + index)
                                        : AT_STREAM;
  while (index >= binding->first[*named + 1])
    ++*named;
  return spec->inputs[*named].at;
}

void oracle_lay_input(const Binding *binding, const Start *unknowns, Case *test) {
  const bool fragment = binding->spec->contract.fragment;
  Start *start = &test->start;
  Word *stream = alloc_resize(NULL, test->input.count, sizeof *stream);
  *start = fragment && unknowns ? *unknowns : (Start){0};
  start->fragment = fragment;
  start->stream = stream;
  start->stream_count = 0;
  uint32_t named = 0;
  for (size_t i = 0; i < test->input.count; i++) {
    const int32_t at = place_of_input(binding, i, &named);
    *(at == AT_STREAM ? &stream[start->stream_count++] : &start->registers[at]) =
        test->input.items[i];
  }
}

// Outputs with no formula leave open how much is written: the last one on the stream stands for all
// that remains. Returns its index, or output_count if there is none.
static uint32_t open_output(const Spec *spec) {
  for (uint32_t i = spec->output_count; i-- > 0;)
    if (spec->outputs[i].at == AT_STREAM)
      return i;
  return spec->output_count;
}

static bool writes_stream(const Spec *spec) {
  return open_output(spec) < spec->output_count ||
         (!spec->output_count && !spec->contract.machine->outputs_in_registers);
}

bool oracle_takes_outputs(const Spec *spec, size_t count) {
  const uint32_t fixed = spec->output_count - (open_output(spec) < spec->output_count);
  return count == fixed || (count > fixed && writes_stream(spec));
}

bool oracle_lay_output(const Spec *spec, Case *test) {
  const Words *expected = &test->expected;
  const uint32_t open = open_output(spec);
  const uint32_t fixed = spec->output_count - (open < spec->output_count);
  if (!oracle_takes_outputs(spec, expected->count))
    return false;
  size_t next = 0;
  for (uint32_t i = 0; i <= spec->output_count; i++) {
    if (i == open) {
      for (size_t k = fixed; k < expected->count; k++)
        LIST_PUSH(&test->output, expected->items[next++]);
    } else if (i < spec->output_count && spec->outputs[i].at == AT_STREAM) {
      LIST_PUSH(&test->output, expected->items[next++]);
    } else if (i < spec->output_count) {
      test->registers[spec->outputs[i].at] = expected->items[next++];
    }
  }
  for (uint32_t i = 0; i < MAX_REGISTERS; i++)
    if (spec->contract.preserved >> i & 1)
      test->registers[i] = test->start.registers[i];
  return true;
}

// The inverse of oracle_lay_output.
void spec_gather_output(const Spec *spec, const Run *run, Words *values) {
  const uint32_t bits = spec->contract.machine->bits;
  const uint32_t open = open_output(spec);
  size_t next = 0;
  for (uint32_t i = 0; i <= spec->output_count; i++) {
    if (i < spec->output_count && spec->outputs[i].at != AT_STREAM)
      LIST_PUSH(values, word_cut(run->registers[spec->outputs[i].at], bits));
    else if (i < spec->output_count && next < run->output.count)
      LIST_PUSH(values, word_cut(run->output.items[next++], bits));
    while (i == open && next < run->output.count)
      LIST_PUSH(values, word_cut(run->output.items[next++], bits));
  }
}

static void describe_misconduct(const Spec *spec, const Start *start, const Run *run, Text *what) {
  size_t written = 0;
  for (uint32_t i = 0; i < open_output(spec); i++)
    written += spec->outputs[i].at == AT_STREAM;
  if (run->fault)
    text_add(what, "the reference %s (its line %u)", fault_sentence(run->fault), run->line);
  else if (run->output.count && !writes_stream(spec))
    text_add(what, "no output is \"at\": \"stream\", but the reference writes there");
  else if (run->output.count < written)
    text_add(what, "the reference writes too few values");
  else if (start->fragment && run->halted)
    text_add(what, "a fragment must run off its end, but the reference halts");
  else if (start->fragment && run->left_traces)
    text_add(what, "the reference leaves the stack or memory changed");
  for (uint32_t i = 0; !what->length && i < MAX_REGISTERS; i++)
    if (spec->contract.preserved >> i & 1 && run->registers[i] != start->registers[i])
      text_add(what, "the reference does not preserve %s",
               spec->contract.machine->register_names[i]);
}

// Leaves `what` empty if the reference behaves, and agrees with `answer` where that is known.
static void consult_reference(const Spec *spec, const Start *start, const char *known_from,
                              Words *answer, Text *what) {
  Run run FREED_BY(run_free) = {0};
  Words values = {0};
  program_run(spec->reference, start, NULL, &run);
  describe_misconduct(spec, start, &run, what);
  spec_gather_output(spec, &run, known_from ? &values : answer);
  if (known_from && !what->length && words_compare(&values, answer) != 0) {
    text_add(what, "the reference gives ");
    describe_words(spec->contract.machine, &values, what);
    text_add(what, " but %s ", known_from);
    describe_words(spec->contract.machine, answer, what);
  }
  free(values.items);
}

static CaseStatus ask_reference(const Binding *binding, Case *test, Error *error) {
  const Spec *spec = binding->spec;
  Text what = {0};
  const char *known_from = spec->model_answers  ? "the model gives"
                           : spec->has_formulas ? "the formulas give"
                                                : NULL;
  consult_reference(spec, &test->start, known_from, &test->expected, &what);
  if (spec->contract.fragment && !known_from && !what.length) {
    Case zeroed = {.input = test->input};
    oracle_lay_input(binding, NULL, &zeroed);
    consult_reference(spec, &zeroed.start,
                      "depends on a register, flag or cell that holds no input: it also gives",
                      &test->expected, &what);
    free((void *)zeroed.start.stream);
  }
  return what.length ? broken(binding, &spec->source, spec->reference_offset, &what, error)
                     : CASE_MADE;
}

typedef struct {
  const Case *tests;
  const Words *input;
} TestKey;

static int compare_with_test(const void *wanted, const void *index) {
  const TestKey *key = wanted;
  return words_compare(key->input, &key->tests[*(const uint32_t *)index].input);
}

static CaseStatus ask_tests(const Spec *spec, Case *test) {
  const uint32_t *index = bsearch(&(TestKey){spec->tests.items, &test->input}, spec->test_order,
                                  spec->tests.count, sizeof *index, compare_with_test);
  if (!index)
    return CASE_OUTSIDE;
  const Words *expected = &spec->tests.items[*index].expected;
  test->expected = words_copy(expected->items, expected->count);
  return CASE_MADE;
}

static CaseStatus answer(const Binding *binding, Case *test, Error *error) {
  const Spec *spec = binding->spec;
  if (!spec_has_oracle(spec))
    return ask_tests(spec, test);
  for (uint32_t i = 0; spec->has_formulas && i < spec->output_count; i++) {
    int64_t value = 0;
    if (evaluate(&spec->outputs[i].value, binding, &value, error) == CASE_BROKEN)
      return CASE_BROKEN;
    LIST_PUSH(&test->expected, word_cut(value, spec->contract.machine->bits));
  }
  return spec->reference ? ask_reference(binding, test, error) : CASE_MADE;
}

CaseStatus spec_case(const Spec *spec, const Word *input, size_t count, const Start *unknowns,
                     Case *test, Error *error) {
  Binding binding;
  binding.spec = spec;
  binding.words = input;
  binding.count = count;
  *test = (Case){0};
  CaseStatus status = spec->model_answers ? admit_by_model(&binding, &test->expected, NULL, error)
                                          : oracle_admit(spec, input, count, &binding, NULL, error);
  if (status != CASE_MADE)
    return status;
  test->input = words_copy(input, count);
  oracle_lay_input(&binding, unknowns, test);
  status = answer(&binding, test, error);
  if (status == CASE_MADE && !oracle_lay_output(spec, test)) {
    INVARIANT(spec->model_answers); // other answers are made to fit
    const SpecModel *model = spec->model;
    Text what = {0};
    text_add(&what, "the spec has places for %u outputs, but the model writes %zu",
             spec->output_count, test->expected.count);
    status = broken(&binding, &model->source, model->tree.functions.items[model->tree.main].offset,
                    &what, error);
  }
  if (status != CASE_MADE)
    case_free(test);
  return status;
}

Start oracle_unknowns(const Spec *spec, Random *random) {
  const Machine *machine = spec->contract.machine;
  Start start = {0};
  if (!spec->contract.fragment)
    return start;
  for (uint32_t i = 0; i < machine->writable_registers; i++)
    start.registers[i] = (Word)random_next(random) & word_mask(machine->bits);
  uint8_t flags = 0; // that the machine has
  for (uint32_t i = 0; i < machine->op_count; i++)
    flags |= machine->ops[i].flags;
  start.flags = (uint8_t)random_next(random) & flags;
  start.memory_seed = (uint32_t)random_next(random) | 1;
  return start;
}
